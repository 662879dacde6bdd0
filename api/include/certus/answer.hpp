#pragma once

#include <optional>
#include <string_view>

namespace certus {

enum class Answer { certain, not_certain, unknown };

/// `cert`, `matching` and `combined` are one-sided; the others are exact.
enum class Algorithm { automatic, sat, cert, matching, combined, enumerate };

/// The names of the command line and of JSON: "not-certain", "auto".
std::string_view to_text(Answer answer);
std::string_view to_text(Algorithm algorithm);
std::optional<Algorithm> algorithm_named(std::string_view name);

}  // namespace certus
