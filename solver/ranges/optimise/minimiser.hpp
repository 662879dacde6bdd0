#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/ranges/optimise/bound_proof.hpp"

namespace certus {

struct MinimiseOptions {
  /// The largest table of an elimination. With 0, everything is left to MaxSAT.
  std::size_t max_table_entries = std::size_t{1} << 22;
  /// Without it, components that are too wide to eliminate stay open.
  bool use_maxsat = true;
  bool want_proof = false;
  Budget budget;
};

/// How many components each method was given.
struct MethodCounts {
  std::size_t eliminated = 0;
  std::size_t searched = 0;

  void operator+=(const MethodCounts& other) {
    eliminated += other.eliminated;
    searched += other.searched;
  }
};

struct Minimum {
  /// No repair goes below this.
  Weight bound = 0;
  /// The value of every repair that keeps `kept`.
  Weight attained = 0;
  /// A fact of each block that the sum mentions, in increasing order.
  std::vector<FactId> kept;
  BoundProof proof;
  MethodCounts methods;
  /// Why the search stopped short, if it did.
  std::string reason;
};

/// Finds the least value of a sum over all repairs. It never throws `LimitReached`: at a limit it
/// finishes, in linear time, with a gap between bound and value.
class Minimiser {
 public:
  /// Does all that needs no search. `options` must outlive this, and the sum's facts must be in
  /// conflict. With `only_whether_zero`, which requires positive weights and no constant, any
  /// positive bound will do.
  Minimiser(const WeightedSum& sum, const Blocks& blocks, const MinimiseOptions& options,
            bool only_whether_zero = false);
  ~Minimiser();

  [[nodiscard]] bool is_finished() const;
  /// Gives each open component about `effort` conflicts of search.
  void advance(std::uint64_t effort);
  Minimum take_result() &&;

 private:
  class Component;

  [[nodiscard]] bool has_enough() const { return only_whether_zero_ && result_.bound > 0; }

  bool only_whether_zero_;
  /// Of the components that are finished.
  Minimum result_;
  std::vector<std::unique_ptr<Component>> open_;
};

}  // namespace certus
