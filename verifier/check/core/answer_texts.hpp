#pragma once

#include <optional>
#include <string_view>

#include "solver/model/dictionary.hpp"

namespace certus {

/// The data's dictionary, continued by the values that a query computes.
class AnswerTexts {
 public:
  /// `data` must outlive this.
  explicit AnswerTexts(const Dictionary& data) : data_(data) {}

  ElementId intern(std::string_view text) {
    if (const auto element = data_.find(text)) return *element;
    return to_id<ElementId>(data_.size() + raw(computed_.intern(text)));
  }
  /// Valid until the next `intern`.
  [[nodiscard]] std::string_view text(ElementId element) const {
    if (raw(element) < data_.size()) return data_.text(element);
    return computed_.text(to_id<ElementId>(raw(element) - data_.size()));
  }

 private:
  const Dictionary& data_;
  Dictionary computed_;
};

}  // namespace certus
