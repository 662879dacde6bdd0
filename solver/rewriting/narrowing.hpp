#pragma once

// To judge a block takes all its rows, so an engine cannot apply a condition on rows before it has
// grouped the table. These semi-joins on the key tell it first which blocks can matter.

#include <string>

#include "solver/rewriting/step_sql.hpp"

namespace certus {

/// For some variables, a subquery that lists every value of theirs that can reach an answer.
using Domains = VariableTexts;

std::string domain_of(std::string_view value, std::string_view source);

/// Adds to the conditions on the atom's blocks: for each variable of its key the domain, or else
/// the values that the atom itself or a selective child has on the unrepaired data. Returns whether
/// it added any.
bool narrow_blocks(AtomSql& atom, const EliminationStep& step, const Domains& domains,
                   StepSql& sql);

/// Makes the atom read a CTE of the blocks that meet their conditions, so that the table is scanned
/// once. One column of the CTE stands for the conditions on rows.
void read_blocks_once(AtomSql& atom, StepSql& sql);

/// Gives each variable of the atom's key a domain, unless it has one.
void offer_key_domains(const AtomSql& atom, Domains& domains, const StepSql& sql);

}  // namespace certus
