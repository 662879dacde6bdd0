#pragma once

// Koutris, Ouyang and Wijsen, "Consistent Query Answering for Primary Keys on Path Queries".

#include <optional>
#include <vector>

#include "solver/dichotomy/classes/query_class.hpp"
#include "solver/model/query.hpp"

namespace certus {

using PathWord = std::vector<RelationId>;

/// The word R1 ... Rn, if the query is Boolean and its atoms are, in some order,
/// R1(x1 | x2), ..., Rn(xn | xn+1) with distinct variables.
std::optional<PathWord> as_path_word(const Query& query);

/// The positions of the atoms, from the start of the path on. Empty if the query is no path.
std::vector<std::size_t> atoms_along_path(const Query& query);

struct PathVerdict {
  QueryClass query_class = QueryClass::path_fo;
  /// For `path_nl`, a rewinding that does not begin with the word; for `path_hard`, one that does
  /// not contain it. To rewind uRvRw is to write uRvRvRw.
  PathWord rewinding;
  /// For `path_hard`, where those two R stand in the word.
  std::size_t loop_start = 0;
  std::size_t loop_end = 0;
};

PathVerdict classify_path(const PathWord& word);

}  // namespace certus
