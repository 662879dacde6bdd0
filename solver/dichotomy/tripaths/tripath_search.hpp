#pragma once

#include <memory>
#include <optional>

#include "solver/base/budget.hpp"
#include "solver/dichotomy/classes/query_class.hpp"
#include "solver/dichotomy/classes/two_atom_query.hpp"
#include "solver/dichotomy/tripaths/tripath.hpp"

namespace certus {

/// Decides whether queries admit tripaths. It is exact at every arity: "no" means that a finite
/// search was exhausted. Calls throw `LimitReached` when the budget runs out first.
/// One object serves many queries without allocating again, but only one thread.
class TripathSearch {
 public:
  /// `budget` must outlive the search.
  explicit TripathSearch(const Budget& budget);
  ~TripathSearch();

  /// Both require a 2way-determined query.
  bool admits_tripath(const TwoAtomQuery& query, CentreShape shape);
  std::optional<NiceTripath> find_nice_tripath(const TwoAtomQuery& query, CentreShape shape);

  /// The class of any query of the paper's kind.
  QueryClass class_of(const TwoAtomQuery& query);

 private:
  class Arms;
  std::unique_ptr<Arms> arms_;
};

}  // namespace certus
