#pragma once

#include <ostream>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/model/cnf.hpp"

namespace certus {

struct DimacsFormula {
  /// The clauses as written: none is sorted, merged or dropped.
  Cnf cnf;
  std::vector<std::string> warnings;
};

/// `name` stands for the text in messages. Throws `InputError`.
DimacsFormula parse_dimacs(std::string_view text, const std::string& name = "formula",
                           const Budget& budget = {});
/// The file may be compressed; `-` is standard input.
DimacsFormula read_dimacs(const std::string& path, const Budget& budget = {});

void write_dimacs(std::ostream& out, const Cnf& cnf, std::span<const std::string> comments = {});

}  // namespace certus
