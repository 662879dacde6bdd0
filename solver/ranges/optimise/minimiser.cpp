// The least value of a sum is the total of its components' least values. A component is eliminated
// block by block if its tables stay small; otherwise only its fringe is, and MaxSAT takes the rest,
// once message passing has moved into the constant what it can.

#include "solver/ranges/optimise/minimiser.hpp"

#include <algorithm>
#include <iterator>

#include "solver/base/assert.hpp"
#include "solver/base/parallel.hpp"
#include "solver/ranges/optimise/components.hpp"
#include "solver/ranges/optimise/elimination.hpp"
#include "solver/ranges/optimise/elimination_order.hpp"
#include "solver/ranges/optimise/maxsat.hpp"
#include "solver/ranges/optimise/weight_shifts.hpp"

namespace certus {
namespace {

constexpr std::size_t components_per_task = 256;
/// For the tables of one step, and the best facts of all steps.
constexpr std::size_t bytes_per_table_entry = 128;

void absorb(Minimum& total, Minimum part) {
  total.bound += part.bound;
  total.attained += part.attained;
  total.kept.insert(total.kept.end(), part.kept.begin(), part.kept.end());
  std::move(part.proof.begin(), part.proof.end(), std::back_inserter(total.proof));
  total.methods += part.methods;
  if (total.reason.empty()) total.reason = std::move(part.reason);
}

}  // namespace

class Minimiser::Component {
 public:
  Component(SumComponent part, const MinimiseOptions& options, bool only_whether_zero)
      : part_(std::move(part)), options_(options) {
    if (only_whether_zero) enough_ = 1;
    try {
      eliminate_what_is_cheap();
    } catch (const LimitReached& limit) {
      reason_ = limit.what();
      proof_.eliminated.clear();
      reduced_ = {part_.sum, {}};
    }
    WeightedSum& rest = reduced_.remainder;
    if (!rest.ids().empty()) rest = normalise(rest, part_.blocks);
    if (!rest.ids().empty() && options.max_table_entries > 0 && !only_whether_zero) {
      proof_.shifts = find_shifts(rest, part_.blocks, options.budget);
      rest = normalise(shifted(std::move(rest), part_.blocks, proof_.shifts), part_.blocks);
    }
    for (const BlockId block : part_.blocks.ids()) {
      known_.repair.push_back(part_.blocks.facts(block).front());
    }
    known_.bound = rest.plain_bound();
    known_.attained = rest.value(part_.blocks, known_.repair);
    if (!options.use_maxsat && reason_.empty()) reason_ = "a component is too wide to eliminate";
  }

  [[nodiscard]] bool is_finished() const { return is_settled() || !reason_.empty(); }

  void advance(std::uint64_t effort) {
    try {
      options_.budget.check();
      if (!search_) {
        search_.emplace(reduced_.remainder, part_.blocks, known_,
                        options_.want_proof ? &proof_.steps : nullptr, options_.budget);
      }
      search_->advance(effort, enough_);
    } catch (const LimitReached& limit) {
      reason_ = limit.what();
    }
    if (is_finished()) search_.reset();
  }

  void finish_into(Minimum& total) {
    reduced_.complete(part_.blocks, known_.repair);
    CERTUS_ASSERT(part_.sum.value(part_.blocks, known_.repair) == known_.attained);
    total.bound += known_.bound;
    total.attained += known_.attained;
    for (const FactId fact : known_.repair) total.kept.push_back(part_.originals[fact]);
    const bool is_eliminated = proof_.eliminated.size() == part_.blocks.block_count();
    ++(is_eliminated ? total.methods.eliminated : total.methods.searched);
    if (!is_settled() && total.reason.empty()) total.reason = reason_;
    if (!options_.want_proof || (enough_ && known_.bound == 0)) return;
    for (const BlockId block : part_.blocks.ids()) {
      for (const FactId fact : part_.blocks.facts(block)) proof_.blocks.push(part_.originals[fact]);
      proof_.blocks.close();
    }
    total.proof.push_back(std::move(proof_));
  }

 private:
  [[nodiscard]] bool is_settled() const {
    return known_.bound == known_.attained || (enough_ && known_.bound >= *enough_);
  }

  void eliminate_what_is_cheap() {
    const Budget& budget = options_.budget;
    budget.check();
    if (options_.max_table_entries > 0) {
      const std::size_t max_entries =
          std::min(options_.max_table_entries, budget.memory_bytes / bytes_per_table_entry);
      proof_.eliminated = elimination_order(part_.sum, part_.blocks, max_entries, budget);
    }
    reduced_ = eliminate(part_.sum, part_.blocks, proof_.eliminated, budget);
  }

  SumComponent part_;
  const MinimiseOptions& options_;
  std::optional<Weight> enough_;
  ReducedSum reduced_;
  /// Of the remainder.
  Enclosure known_;
  ComponentProof proof_;
  std::optional<MaxSatSearch> search_;
  std::string reason_;
};

Minimiser::Minimiser(const WeightedSum& sum, const Blocks& blocks, const MinimiseOptions& options,
                     bool only_whether_zero)
    : only_whether_zero_(only_whether_zero) {
  CERTUS_ASSERT(!only_whether_zero || (sum.constant == 0 && sum.plain_bound() == 0));
  const SumComponents parts(sum, blocks, options.max_table_entries == 0);
  result_.bound = result_.attained = parts.settled_value();
  result_.kept = parts.settled_facts();

  struct Run {
    Minimum finished;
    std::vector<std::unique_ptr<Component>> open;
  };
  // A few components may each be large, so they get a task each.
  const std::size_t per_task = std::min(components_per_task, parts.size() / 16 + 1);
  std::vector<Run> runs((parts.size() + per_task - 1) / per_task);
  parallel_for_if(sum.ids().size() > components_per_task, runs.size(), [&](std::size_t task) {
    for (std::size_t i = task * per_task; i < std::min(parts.size(), (task + 1) * per_task); ++i) {
      auto component = std::make_unique<Component>(parts.extract(i), options, only_whether_zero);
      if (component->is_finished()) {
        component->finish_into(runs[task].finished);
      } else {
        runs[task].open.push_back(std::move(component));
      }
    }
  });
  for (Run& run : runs) {
    absorb(result_, std::move(run.finished));
    std::move(run.open.begin(), run.open.end(), std::back_inserter(open_));
  }
}

Minimiser::~Minimiser() = default;

bool Minimiser::is_finished() const { return open_.empty() || has_enough(); }

void Minimiser::advance(std::uint64_t effort) {
  parallel_for(open_.size(), [&](std::size_t i) { open_[i]->advance(effort); });
  for (auto& component : open_) {
    if (!component->is_finished()) continue;
    component->finish_into(result_);
    component.reset();
  }
  std::erase(open_, nullptr);
}

Minimum Minimiser::take_result() && {
  for (const auto& component : open_) component->finish_into(result_);
  if (has_enough()) result_.reason.clear();
  if (!std::is_sorted(result_.kept.begin(), result_.kept.end())) {
    std::sort(result_.kept.begin(), result_.kept.end());
  }
  return std::move(result_);
}

}  // namespace certus
