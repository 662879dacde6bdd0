#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace certus {

/// The start of an element. Names come without their prefixes, so that the transitional and the
/// strict form of a workbook read alike.
struct XmlTag {
  std::string_view name;
  /// Names and values in turn, and then a null pointer.
  const char* const* attributes = nullptr;

  [[nodiscard]] std::optional<std::string_view> attribute(std::string_view wanted) const;
  /// None if it is missing or no such number.
  [[nodiscard]] std::optional<std::size_t> number(std::string_view wanted) const;
  [[nodiscard]] bool flag(std::string_view wanted) const;
};

struct XmlHandlers {
  std::function<void(const XmlTag&)> open;
  /// Gets the element's name, and its text since the last tag. May be empty.
  std::function<void(std::string_view name, std::string_view text)> close{};
};

/// Fills the buffer, or as much of it as is left, and returns the number of bytes.
using XmlInput = std::function<std::size_t(std::span<char>)>;

/// Streams a document through expat. Throws `InputError`, and what the handlers throw.
void read_xml(const XmlInput& input, const XmlHandlers& handlers, const std::string& place);

/// None unless the whole text is digits.
std::optional<std::size_t> parse_index(std::string_view text);

}  // namespace certus
