#pragma once

#include "solver/model/interning.hpp"
#include "solver/model/question.hpp"
#include "solver/sources/load_options.hpp"

namespace certus {

/// Folds the values and the query's constants, then turns the null texts into `null_element`.
void fold_values(Query& query, InternedRows& data, const LoadOptions& options,
                 const Budget& budget);

/// Folds the constants that texts are compared with.
void fold_constants(Question& question, Folding folding);

}  // namespace certus
