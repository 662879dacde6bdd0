#pragma once

// Rewritings of a conjunctive query that keep its certain answers. None knows NULL, which can tell
// a variable that occurs once from one that occurs twice. All require a query that is no union.

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/model/query.hpp"

namespace certus {

/// Some hundredths of a second.
inline constexpr std::uint64_t minimising_steps = 4'000'000;

struct MinimalQuery {
  /// Has the relations of the original under the same ids, and no head variable twice.
  Query query;
  /// For each column of the original's head, a head variable of `query` or a constant.
  std::vector<Term> answer;
};

/// Chases the query with its keys, and drops the atoms that the others imply. The result has the
/// same answers on every consistent database, and so on every repair. Nothing if the chase equates
/// two constants: no repair then satisfies the query.
/// Finding an implied atom is NP-hard, so after `max_steps` the rest are kept.
std::optional<MinimalQuery> minimised(const Query& query, const Budget& budget = {},
                                      std::uint64_t max_steps = minimising_steps);

/// The sets of atoms that variables outside the head connect, by their first atoms.
std::vector<AtomSet> connected_parts(const Query& query);

/// The query of these atoms alone, with only the relations and head variables that they have.
Query restricted_to(const Query& query, AtomSet atoms);

/// The query with `images[v]` in the place of each variable v. The head keeps the variables that
/// remain, each once. Relations keep their ids.
Query substituted(const Query& query, const IdVector<VariableId, Term>& images);

/// The Boolean query that asks whether `answer` is an answer; nothing if the head repeats a
/// variable and `answer` does not repeat its value.
std::optional<Query> with_answer(const Query& query, std::span<const std::string> answer);

/// Gives a relation of their own, of the same name, to atoms that never choose from one block with
/// the other atoms of their relation: their keys have other constants, or are the whole atom.
/// Certainty of the query reduces to that of the result, by copying facts.
Query with_separate_relations(const Query& query);

}  // namespace certus
