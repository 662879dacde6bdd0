#pragma once

#include <functional>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/dichotomy/query_space.hpp"
#include "verifier/campaign/settings.hpp"

namespace certus {

/// The queries of a range, in an order that depends only on the seed. A whole signature is
/// streamed, and so includes the classes that were not asked for: `wants` tells.
class QuerySelection {
 public:
  /// Throws `InputError` if the range has no signature, and `LimitReached` if the budget expires.
  QuerySelection(QueryRange range, std::uint64_t seed, const Claim& claim, const Budget& budget);

  [[nodiscard]] std::uint64_t size() const;
  /// Asks `takes_next` once for each query, and visits those that it takes. A query whose class
  /// is seen at a glance to be unwanted is visited as nothing.
  void for_each(const std::function<bool()>& takes_next,
                const std::function<void(std::optional<Query>)>& visit) const;
  [[nodiscard]] bool wants(QueryClass query_class) const;

 private:
  struct Shape {
    std::size_t arity = 0;
    std::size_t key_length = 0;
  };

  void draw_two_atom_sample(Random random, const Claim& claim, const Budget& budget);
  void draw_sample(Random random, const Budget& budget);
  /// Cheap, and true for every query of a class that is wanted.
  [[nodiscard]] bool may_want(const TwoAtomQuery& query) const;

  QueryRange range_;
  std::vector<Shape> signatures_;
  std::vector<Query> sample_;
};

}  // namespace certus
