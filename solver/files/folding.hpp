#pragma once

#include <string>
#include <string_view>

namespace certus {

/// Differences between texts that are to be ignored, in the data and in the query's constants.
struct Folding {
  bool outer_spaces = false;
  bool letter_case = false;
  /// Texts are brought to normal form C.
  bool unicode_form = false;
  /// Texts are brought to normal form KC, which also makes ² a 2.
  bool compatibility_form = false;

  [[nodiscard]] bool any() const {
    return outer_spaces || letter_case || unicode_form || compatibility_form;
  }
};

inline constexpr Folding full_folding{true, true, true, true};

/// A text that is not valid UTF-8 is only trimmed.
std::string fold_text(std::string_view text, Folding folding);

}  // namespace certus
