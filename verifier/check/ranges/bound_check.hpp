#pragma once

#include <map>

#include "verifier/check/core/statement_reader.hpp"
#include "verifier/check/ranges/terms.hpp"

namespace certus::range_check {

/// As `Terms`, in numbers of any size. Conditions are minimal, and not empty.
using DecimalTerms = std::map<Condition, Decimal>;

/// Reads the `component` statements that follow, with their proofs, and returns a value that no
/// repair goes below.
Decimal check_lower_bound(StatementReader& reader, const DecimalTerms& terms);

}  // namespace certus::range_check
