#include "solver/sources/workbook/xml_reader.hpp"

#include <expat.h>

#include <charconv>
#include <exception>
#include <memory>
#include <new>

#include "certus/error.hpp"

namespace certus {
namespace {

constexpr std::size_t max_xml_depth = 256;
constexpr std::size_t max_xml_text_bytes = std::size_t{16} << 20;

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

class XmlParse {
 public:
  XmlParse(const XmlHandlers& handlers, const std::string& place)
      : handlers_(handlers), place_(place), parser_(XML_ParserCreate(nullptr), XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), guarded<&XmlParse::open>, guarded<&XmlParse::close>);
    XML_SetCharacterDataHandler(parser_.get(), guarded<&XmlParse::add_text>);
    XML_SetStartDoctypeDeclHandler(parser_.get(), guarded<&XmlParse::refuse_doctype>);
  }

  void run(const XmlInput& input) {
    constexpr int step = 1 << 18;
    for (std::size_t count = step; count > 0;) {
      auto* const buffer = static_cast<char*>(XML_GetBuffer(parser_.get(), step));
      if (buffer == nullptr) throw std::bad_alloc();
      count = input({buffer, step});
      bytes_since_tag_ += count;
      const auto status =
          XML_ParseBuffer(parser_.get(), static_cast<int>(count), count == 0 ? 1 : 0);
      if (fault_) std::rethrow_exception(fault_);
      if (status != XML_STATUS_OK) {
        fail(std::string("its XML is damaged: ") +
             XML_ErrorString(XML_GetErrorCode(parser_.get())));
      }
      if (bytes_since_tag_ > max_xml_text_bytes) {
        fail("it has a text or tag of more than " + std::to_string(max_xml_text_bytes >> 20) +
             " MB");
      }
    }
  }

 private:
  /// An exception must not pass through expat, which is C.
  template <auto Member, class... Arguments>
  static void guarded(void* data, Arguments... arguments) {
    XmlParse& self = *static_cast<XmlParse*>(data);
    if (self.fault_) return;
    try {
      (self.*Member)(arguments...);
    } catch (...) {
      self.fault_ = std::current_exception();
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }

  void open(const char* name, const char** attributes) {
    if (++depth_ > max_xml_depth) fail("its XML is nested too deeply");
    bytes_since_tag_ = 0;
    text_.clear();
    handlers_.open({local_name(name), attributes});
  }

  void close(const char* name) {
    --depth_;
    if (handlers_.close) handlers_.close(local_name(name), text_);
    text_.clear();
  }

  void add_text(const char* text, int length) { text_.append(text, length); }

  /// The format forbids them, and their entities can grow without bound.
  void refuse_doctype(const char* /*name*/, const char* /*system_id*/, const char* /*public_id*/,
                      int /*has_subset*/) {
    fail("its XML has a document type declaration, which no workbook may have");
  }

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(place_, 0, cause); }

  const XmlHandlers& handlers_;
  const std::string& place_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  std::string text_;
  std::size_t depth_ = 0;
  std::size_t bytes_since_tag_ = 0;
  std::exception_ptr fault_;
};

}  // namespace

std::optional<std::string_view> XmlTag::attribute(std::string_view wanted) const {
  for (const char* const* pair = attributes; *pair != nullptr; pair += 2) {
    const std::string_view written = pair[0];
    if (local_name(written) == wanted && !written.starts_with("xmlns")) return pair[1];
  }
  return std::nullopt;
}

std::optional<std::size_t> XmlTag::number(std::string_view wanted) const {
  return parse_index(attribute(wanted).value_or(""));
}

bool XmlTag::flag(std::string_view wanted) const {
  const auto value = attribute(wanted);
  return value == "1" || value == "true";
}

void read_xml(const XmlInput& input, const XmlHandlers& handlers, const std::string& place) {
  XmlParse(handlers, place).run(input);
}

std::optional<std::size_t> parse_index(std::string_view text) {
  std::size_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

}  // namespace certus
