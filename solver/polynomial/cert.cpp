// Cert_k behind its shortcuts. Blocks that cannot matter are removed once for all k, and for two
// atoms the sets of one fact are found on the join groups. What is left, the kernel, is saturated,
// and its derivation or repair is lifted back to the whole database.

#include "solver/polynomial/cert.hpp"

#include <algorithm>

#include "solver/conflicts/subproblem.hpp"
#include "solver/polynomial/pair_probing.hpp"
#include "solver/polynomial/rule_simplifier.hpp"
#include "solver/polynomial/sets/saturation.hpp"
#include "solver/polynomial/twin_blocks.hpp"

namespace certus {
namespace {

std::vector<FactId> original_facts(const Subproblem& part, std::span<const FactId> set) {
  std::vector<FactId> facts;
  facts.reserve(set.size());
  for (const FactId fact : set) facts.push_back(part.origin(fact));
  return facts;
}

BlockId original_block(const Subproblem& part, BlockId block, const Blocks& whole) {
  if (block == no_id<BlockId>) return block;
  return whole.block_of(part.origin(part.conflicts.blocks->facts(block).front()));
}

class GeneralCert {
 public:
  GeneralCert(const Conflicts& conflicts, Ticker& ticker)
      : blocks_(*conflicts.blocks), ticker_(ticker) {
    const RuleSimplifier simplifier(conflicts, ticker.budget(), Units::leave);
    const Residual& residual = simplifier.residual();
    kernel_ = Extractor(conflicts).extract(residual.facts, residual.conflicts.rules);
    choices_ = simplifier.choices();
  }

  CertOutcome run(std::size_t k, std::size_t& sets_made) {
    CertOutcome outcome = saturate(kernel_.conflicts, k, ticker_, sets_made);
    if (outcome.repair) {
      kernel_.lift(*outcome.repair, blocks_, choices_);
      outcome.repair = choices_;
    }
    if (!outcome.derivation) return outcome;
    const Derivation found = std::move(*outcome.derivation);
    outcome.derivation = Derivation{.k = k};
    for (const StepId step : found.sets.ids()) {
      outcome.derivation->add(original_facts(kernel_, found.sets[step]),
                              original_block(kernel_, found.blocks[step], blocks_),
                              found.premises[step]);
    }
    return outcome;
  }

 private:
  const Blocks& blocks_;
  Ticker& ticker_;
  Subproblem kernel_;
  Repair choices_;
};

/// A two-fact solution is no 1-set, so Cert_1 needs a block of facts that are solutions by
/// themselves.
CertOutcome run_cert_one(const JoinGroups& groups) {
  const auto is_self_solution = [&](FactId fact) { return groups.is_solution(fact, fact); };
  CertOutcome outcome{.dropped_a_set = true};
  for (const BlockId block : groups.blocks->ids()) {
    const auto facts = groups.blocks->facts(block);
    const auto count = std::count_if(facts.begin(), facts.end(), is_self_solution);
    outcome.set_count += count;
    if (static_cast<std::size_t>(count) < facts.size()) continue;
    Derivation& derivation = outcome.derivation.emplace(Derivation{.k = 1});
    std::vector<StepId> premises;
    for (const FactId fact : facts) premises.push_back(derivation.add({&fact, 1}));
    derivation.add({}, block, premises);
    break;
  }
  return outcome;
}

class PairCert {
 public:
  PairCert(const JoinGroups& groups, Ticker& ticker)
      : blocks_(*groups.blocks),
        ticker_(ticker),
        simplifier_(groups, ticker.budget()),
        steps_(simplifier_, ticker) {}

  CertOutcome run(std::size_t k, std::size_t& sets_made) {
    try {
      if (!is_prepared_) prepare();
    } catch (const LimitReached&) {
      sets_made += simplifier_.excluded_count();
      throw;
    }
    sets_made += simplifier_.excluded_count();
    CertOutcome outcome;
    if (const auto emptied = simplifier_.emptied_block()) {
      const StepId goal = steps_.add_by_block({}, *emptied, [](FactId) { return no_id<StepId>; });
      outcome.derivation = steps_.derivation().trimmed_to(goal);
    } else {
      outcome = saturate(kernel_.conflicts, k, ticker_, sets_made);
      if (outcome.derivation) outcome.derivation = lift(*outcome.derivation);
    }
    if (outcome.derivation) outcome.derivation->k = k;
    if (outcome.repair) {
      Repair repair = simplifier_.choices();
      kernel_.lift(*outcome.repair, blocks_, repair);
      twins_->copy_choices(repair);
      outcome.repair = std::move(repair);
    }
    outcome.set_count = sets_made;
    return outcome;
  }

 private:
  void prepare() {
    probe_facts(simplifier_, steps_, ticker_);
    if (!simplifier_.emptied_block()) {
      const JoinGroups& groups = simplifier_.groups();
      const auto& facts = twins_.emplace(groups, simplifier_.live_facts()).kept_facts();
      const Conflicts conflicts = conflicts_among(groups, facts);
      kernel_ = Extractor(conflicts).extract(facts, conflicts.rules);
    }
    is_prepared_ = true;
  }

  /// Adds the premises for the facts that the kernel lacks.
  Derivation lift(const Derivation& found) {
    IdVector<StepId, StepId> renamed;
    for (const StepId step : found.sets.ids()) {
      const auto set = original_facts(kernel_, found.sets[step]);
      const BlockId block = original_block(kernel_, found.blocks[step], blocks_);
      auto premise = found.premises[step].begin();
      renamed.push_back(block == no_id<BlockId> ? steps_.derivation().add(set)
                                                : steps_.add_by_block(set, block, [&](FactId) {
                                                    return renamed[*premise++];
                                                  }));
    }
    return steps_.derivation().trimmed_to(renamed.back());
  }

  const Blocks& blocks_;
  Ticker& ticker_;
  PairSimplifier simplifier_;
  ExclusionSteps steps_;
  std::optional<TwinBlocks> twins_;
  Subproblem kernel_;
  bool is_prepared_ = false;
};

}  // namespace

CertOutcome run_cert(const Conflicts& conflicts, std::size_t k, Ticker& ticker,
                     std::span<const FactId> banned) {
  std::size_t sets_made = 0;
  return saturate(conflicts, k, ticker, sets_made, banned);
}

PreparedCert prepare_cert(const Conflicts& conflicts, Ticker& ticker) {
  return [cert = std::make_shared<GeneralCert>(conflicts, ticker)](
             std::size_t k, std::size_t& sets_made) { return cert->run(k, sets_made); };
}

PreparedCert prepare_cert(const JoinGroups& groups, Ticker& ticker) {
  return [&, cert = std::shared_ptr<PairCert>()](std::size_t k, std::size_t& sets_made) mutable {
    if (k == 1) return run_cert_one(groups);
    if (!cert) cert = std::make_shared<PairCert>(groups, ticker);
    return cert->run(k, sets_made);
  };
}

Repair find_repair_with_cert(const Conflicts& conflicts, std::size_t k, Ticker& ticker) {
  std::vector<FactId> banned;
  for (const BlockId block : conflicts.blocks->ids()) {
    const auto facts = conflicts.blocks->facts(block);
    const std::size_t settled = banned.size();
    for (const FactId kept : facts) {
      banned.resize(settled);
      std::copy_if(facts.begin(), facts.end(), std::back_inserter(banned),
                   [&](FactId fact) { return fact != kept; });
      CertOutcome outcome = run_cert(conflicts, k, ticker, banned);
      if (outcome.repair) return std::move(*outcome.repair);
      if (!outcome.derivation) break;
    }
  }
  throw std::logic_error("Cert_k is not complete where a theorem says that it is");
}

}  // namespace certus
