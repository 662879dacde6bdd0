#pragma once

// The paper's reduction from certain(sjf(q)) to certain(q). Each value is paired with the variable
// at its position, so that a fact of R1 can only play A and a fact of R2 only B.

#include <string>

#include "reductions/facts/fact_sink.hpp"

namespace certus {

/// A distinct word of letters and digits for each variable: its name, where the names allow.
IdVector<VariableId, std::string> variable_tags(const Query& query);

/// sjf(q): with the relation R of `query` renamed R1 in the first atom and R2 in the second.
/// Throws `InputError` unless the query is of the paper's kind and not equivalent to one atom.
Query self_join_free_version(const Query& query);

/// Facts that are certain for `query` iff `database` is for `self_join_free_version(query)`.
/// Throws `InputError` if the database has nulls.
void emit_self_join_reduction(const Query& query, const Database& database, const FactSink& sink);

}  // namespace certus
