#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/ranges/optimise/bound_proof.hpp"
#include "solver/ranges/optimise/local_search.hpp"
#include "solver/ranges/optimise/soft_formula.hpp"
#include "solver/ranges/optimise/totalizer.hpp"

namespace certus {

/// What is known of a sum's least value.
struct Enclosure {
  /// No repair goes below this.
  Weight bound = 0;
  /// The value of `repair`.
  Weight attained = 0;
  Repair repair;
};

/// Closes an enclosure from both sides, a little at a time.
class MaxSatSearch {
 public:
  /// Requires a normalised sum, and its plain bound in `known`. The arguments must outlive the
  /// search, which keeps `known` and `proof` true at all times. `proof` may be null.
  MaxSatSearch(const WeightedSum& sum, const Blocks& blocks, Enclosure& known,
               std::vector<CoreStep>* proof, const Budget& budget);

  /// Goes on until the enclosure is closed, the bound reaches `enough`, or about `effort` conflicts
  /// are spent. Throws `LimitReached`, after which it must not be called again.
  void advance(std::uint64_t effort, std::optional<Weight> enough);

 private:
  struct Counter {
    Totalizer totalizer;
    Weight weight;
  };

  SatStatus solve_without(std::span<const Literal> variables, std::uint64_t conflicts);
  std::vector<Literal> core_among(std::span<const Literal> variables);
  std::vector<Literal> shrunk(std::vector<Literal> core);
  void pay_for(const std::vector<Literal>& core);
  void grow(std::size_t counter);
  void take_model();
  void offer(Repair repair);
  void lower_stratum();
  void record(CoreStep step);

  const WeightedSum& sum_;
  const Blocks& blocks_;
  Enclosure& known_;
  std::vector<CoreStep>* proof_;
  const Budget& budget_;
  std::vector<BlockId> used_blocks_;
  LocalSearch local_search_;
  std::optional<SatSolver> solver_;
  /// What each variable still costs.
  std::vector<Weight> costs_;
  /// Variables that cost at least this are assumed false.
  Weight stratum_ = max_total_weight;
  /// One for each core.
  std::vector<Counter> counters_;
  /// By variable, the counter whose last output it is.
  std::vector<std::optional<std::size_t>> counter_of_;
  std::vector<std::size_t> counters_to_grow_;
  /// Those that the next step rests on.
  Lemmas lemmas_;
  std::size_t proof_literals_ = 0;
};

}  // namespace certus
