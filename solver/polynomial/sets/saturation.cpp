// The fixpoint resolves each set, smallest first, on every one of its facts. Only that can show
// that Cert_k rejects, but it derives one consequence in every order of the blocks, and most of its
// sets serve no derivation of the empty set. So once it has proved costly, an `Elimination` runs
// beside it with a share of the work. That finds only members of Δ_k and leaves the fixpoint alone:
// it can bring an acceptance forward, and changes no result.

#include "solver/polynomial/sets/saturation.hpp"

#include <utility>

#include "solver/base/assert.hpp"
#include "solver/conflicts/unfold.hpp"
#include "solver/polynomial/sets/elimination.hpp"

namespace certus {
namespace {

/// The steps that the fixpoint takes alone. A run that is linear in the data ends within them.
constexpr std::uint64_t head_start_per_solution = 64;
/// After that, the steps of the fixpoint for each step of the elimination.
constexpr std::uint64_t fixpoint_share = 4;

/// Returns false at the fixpoint.
bool resolve_next_set(Resolver& resolver) {
  const StepId step = resolver.activate_next();
  if (step == no_id<StepId>) return false;
  const Resolver::Set facts(resolver.set(step).begin(), resolver.set(step).end());
  for (const FactId pivot : facts) {
    if (!resolver.resolve_on(step, pivot)) break;
  }
  return true;
}

/// The derivation of the empty set by whichever finds one first. `fixpoint` holds the solutions.
std::optional<Derivation> derive_empty_set(Resolver& fixpoint, std::size_t k, Ticker& ticker,
                                           std::size_t& sets_made) {
  const IdRange<StepId> solutions(fixpoint.set_count());
  const std::uint64_t head_start = head_start_per_solution * solutions.size();
  std::optional<Elimination> elimination;
  bool has_started = false;
  std::optional<Derivation> found;
  fixpoint.share_time_with([&] {
    if (fixpoint.work() <= head_start) return true;
    if (!std::exchange(has_started, true)) {
      Resolver resolver(fixpoint.blocks(), k, ticker, sets_made);
      for (const StepId step : solutions) resolver.add_solution(fixpoint.set(step));
      elimination.emplace(std::move(resolver));
    }
    if (elimination && !elimination->advance((fixpoint.work() - head_start) / fixpoint_share)) {
      if (elimination->resolver().has_empty_set()) found = elimination->resolver().derivation();
      elimination.reset();
    }
    return !found;
  });
  while (!found && !fixpoint.has_empty_set() && resolve_next_set(fixpoint)) {
  }
  fixpoint.share_time_with(nullptr);
  if (!found && fixpoint.has_empty_set()) found = fixpoint.derivation();
  return found;
}

}  // namespace

CertOutcome saturate(const Conflicts& conflicts, std::size_t k, Ticker& ticker,
                     std::size_t& sets_made, std::span<const FactId> banned) {
  Resolver fixpoint(*conflicts.blocks, k, ticker, sets_made);
  for (const FactId fact : banned) fixpoint.add_solution({&fact, 1});
  const auto listing =
      Unfolder(conflicts).for_each_set(query_holds, k, ticker, [&](std::span<const FactId> set) {
        fixpoint.add_solution(set);
        return true;
      });
  CertOutcome outcome{.derivation = derive_empty_set(fixpoint, k, ticker, sets_made)};
  if (!outcome.derivation) {
    auto repair = fixpoint.greedy_repair();
    if (repair && !evaluate(conflicts, *repair).query_held) outcome.repair = std::move(repair);
  }
  outcome.dropped_a_set = listing.skipped_larger || fixpoint.dropped_a_set();
  outcome.set_count = sets_made;
  CERTUS_ASSERT(outcome.derivation || outcome.dropped_a_set || outcome.repair);
  return outcome;
}

}  // namespace certus
