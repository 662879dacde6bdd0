#pragma once

// Atoms as they are written, before their names have ids.

#include <optional>
#include <string>
#include <vector>

#include "solver/query/atoms/rules.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus {

inline constexpr std::string_view anonymous_name = "_";

struct WrittenTerm {
  std::size_t position = 0;
  std::optional<ColumnRef> column;
  bool is_constant = false;
  std::string text{anonymous_name};
};

struct WrittenAtom {
  std::size_t position = 0;
  std::string name;
  std::vector<WrittenTerm> terms;
  std::optional<std::size_t> key_length;

  [[nodiscard]] bool picks_columns() const { return !terms.empty() && terms.front().column; }
};

struct WrittenRule {
  WrittenAtom head;
  std::vector<WrittenAtom> atoms;
  std::vector<WrittenComparison> comparisons;
};

/// Reads to the end of the text.
std::vector<WrittenRule> read_rules(Scanner& in, bool single_letters);

}  // namespace certus
