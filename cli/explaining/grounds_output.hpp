#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cli/console.hpp"
#include "solver/explain/grounds.hpp"
#include "solver/explain/reports/block_rows.hpp"

namespace certus::cli {

/// An array of strings, with null for NULL.
Json cells_json(std::span<const std::optional<std::string>> cells);
/// Adds `share`, `exact` and `error`.
void add_share(Json& json, const Share& share);

/// Shows grounds through the rows of the sources, which it reads once for all of them.
class GroundsOutput {
 public:
  /// `instance` must have origins, and outlive the output.
  GroundsOutput(const Instance& instance, std::span<const Grounds> all)
      : instance_(instance), rows_(instance, all) {}

  /// Paragraphs, each after an empty line. `subject` is "a solution" or an answer.
  [[nodiscard]] std::string text(const Grounds& grounds, std::string_view subject) const;
  [[nodiscard]] Json json(const Grounds& grounds) const;

 private:
  /// As an atom: the fact itself, or for SQL each version of its rows.
  [[nodiscard]] std::vector<std::string> spelled(FactId fact) const;
  [[nodiscard]] std::vector<std::string> spelled(BlockId block) const;
  [[nodiscard]] std::string block_lines(std::span<const BlockId> blocks) const;
  [[nodiscard]] std::string choice_lines(const Choices& choices, std::string_view outcome,
                                         std::string_view subject) const;
  [[nodiscard]] Json blocks_json(std::span<const BlockId> blocks) const;
  [[nodiscard]] Json choices_json(const Choices& choices) const;

  const Instance& instance_;
  GroundsRows rows_;
};

}  // namespace certus::cli
