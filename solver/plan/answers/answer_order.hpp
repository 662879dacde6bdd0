#pragma once

#include "solver/model/dictionary.hpp"
#include "solver/model/tuples.hpp"

namespace certus {

/// Sorts by the bytes of the texts, column by column, with NULL first.
void sort_by_text(Tuples& tuples, const Dictionary& dictionary);

}  // namespace certus
