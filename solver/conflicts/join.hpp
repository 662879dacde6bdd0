#pragma once

// From a query and its data to rules. All of this takes unions, comparisons and conditions, and
// throws `EvaluationError` if one raises an error on a solution that fits a repair.

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/conflicts/conflicts.hpp"
#include "solver/model/database.hpp"
#include "solver/model/tuples.hpp"

namespace certus {

/// Whether the query is a plain conjunction of two atoms, which `group_facts` takes.
inline bool is_plain_pair(const Query& query) { return query.atoms.size() == 2 && !query.as_union; }

/// The conflicts of a Boolean query: linear in the data if the query is acyclic.
Conflicts find_conflicts(const Query& query, const Database& database, const Budget& budget = {});

enum class CandidateId : std::uint32_t {};

/// The answers on the unrepaired data. Each is a helper that holds where the answer does.
struct Candidates {
  Conflicts conflicts;
  std::size_t count = 0;
  std::size_t width = 0;
  std::vector<ElementId> cells;
  /// Links of chains that hold in every repair, because the rules below them list a whole block.
  std::vector<NodeId> covering;
  /// Set if outputs are computed: it then spells the candidates, and nothing else.
  std::shared_ptr<const Dictionary> computed;

  /// The candidates are the last nodes.
  [[nodiscard]] NodeId node(CandidateId candidate) const {
    return to_id<NodeId>(conflicts.node_count - count + raw(candidate));
  }
  [[nodiscard]] std::span<const ElementId> values(CandidateId candidate) const {
    return std::span(cells).subspan(raw(candidate) * width, width);
  }
  [[nodiscard]] IdRange<CandidateId> ids() const { return IdRange<CandidateId>(count); }
  /// The dictionary of `values`.
  [[nodiscard]] const Dictionary& spelling(const Database& database) const {
    return computed ? *computed : database.dictionary();
  }
};

/// With their full lineage: a candidate's derivations are its solutions, one to one, counting also
/// those that ask for two facts of one block.
Candidates find_candidates(const Query& query, const Database& database, const Budget& budget);

enum class Goal { certain, possible };

struct SiftedCandidates {
  /// Those that the join showed to be certain, or possible. `open` spells them.
  Tuples accepted;
  /// The others that may be. Their rules leave out what holds anyway, and may number only the
  /// blocks that they mention, so they serve for a decision but not for a certificate.
  Candidates open;
  /// Of all answers on the unrepaired data.
  std::size_t count = 0;
};

/// Builds no lineage for an answer that rows in no conflict settle, or that one atom rules out.
SiftedCandidates sift_candidates(const Query& query, const Database& database, Goal goal,
                                 const Budget& budget);

/// The rules of a Boolean query's one candidate, or of none, as making the query hold.
Conflicts as_boolean(Candidates candidates);

/// Gets the number of a branch, and a fact for each of its atoms.
using SolutionVisitor = std::function<void(std::size_t branch, std::span<const FactId> facts)>;

/// The reference join: every solution with at most one fact of each block. It shares no grouping
/// with the joins above.
void for_each_solution(const Query& query, const Database& database, const Budget& budget,
                       const SolutionVisitor& visit);
Solutions list_solutions(const Query& query, const Database& database, const Budget& budget = {});

}  // namespace certus
