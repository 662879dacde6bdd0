#pragma once

// Which conjuncts a lowered query can join on, and where an OR is better taken apart.

#include <vector>

#include "solver/model/question.hpp"

namespace certus {

/// Whether it compares an expression on one alias with an expression on another.
bool compares_two_aliases(const Expression& conjunct);

/// Selects with the same answers in all, in which an OR across tables has become a union as long as
/// there are few of them. An OR that stays is joined by what it implies about each table alone.
std::vector<Select> branches_of(const Question& question);

}  // namespace certus
