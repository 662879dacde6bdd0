#pragma once

#include <span>

#include "solver/model/query.hpp"

namespace certus {

/// A set of the variables of a query.
using VariableMarks = IdVector<VariableId, bool>;

void mark_variables(std::span<const Term> terms, VariableMarks& marks);
bool is_subset(const VariableMarks& part, const VariableMarks& whole);

/// Atoms go by their position in the query.
std::span<const Term> key_terms(const Query& query, std::size_t atom);
VariableMarks key_variables(const Query& query, std::size_t atom);
VariableMarks atom_variables(const Query& query, std::size_t atom);

/// Sorted, each once.
std::vector<std::string> constants_of(const Query& query);

}  // namespace certus
