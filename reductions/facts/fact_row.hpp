#pragma once

#include <array>
#include <charconv>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace certus {

/// Spells the values of one fact after another, without allocating for each.
class FactRow {
 public:
  void clear() {
    text_.clear();
    starts_.clear();
  }

  /// Starts the next value; `text` and `number` extend it.
  FactRow& value(std::string_view beginning = {}) {
    starts_.push_back(text_.size());
    return text(beginning);
  }
  FactRow& text(std::string_view part) {
    text_ += part;
    return *this;
  }
  FactRow& number(std::uint64_t part) {
    std::array<char, 20> digits{};
    text_.append(digits.data(), std::to_chars(digits.begin(), digits.end(), part).ptr);
    return *this;
  }

  /// Valid until the row changes.
  std::span<const std::string_view> values() {
    values_.clear();
    for (std::size_t i = 0; i < starts_.size(); ++i) {
      const std::size_t end = i + 1 < starts_.size() ? starts_[i + 1] : text_.size();
      values_.emplace_back(text_.data() + starts_[i], end - starts_[i]);
    }
    return values_;
  }

 private:
  std::string text_;
  std::vector<std::size_t> starts_;
  std::vector<std::string_view> values_;
};

}  // namespace certus
