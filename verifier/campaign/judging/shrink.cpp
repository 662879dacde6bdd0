#include "verifier/campaign/judging/shrink.hpp"

#include <algorithm>
#include <numeric>

#include "verifier/campaign/instances/instance_draft.hpp"

namespace certus {
namespace {

/// Takes out runs of items, from half of them down to single ones, where `accept` agrees to what
/// is left. Tells whether any went.
template <class Item, class Accept>
bool remove_runs(std::vector<Item> items, const Accept& accept) {
  const std::size_t original_size = items.size();
  for (std::size_t length = (items.size() + 1) / 2; length > 0; length /= 2) {
    for (std::size_t start = 0; start < items.size();) {
      std::vector<Item> rest = items;
      rest.erase(rest.begin() + start, rest.begin() + std::min(start + length, rest.size()));
      if (accept(rest)) {
        items = std::move(rest);
      } else {
        start += length;
      }
    }
  }
  return items.size() < original_size;
}

template <DenseId Id>
std::vector<Id> listed(IdRange<Id> ids) {
  return {ids.begin(), ids.end()};
}

class Shrinker {
 public:
  Shrinker(const Examiner& examiner, Counterexample found)
      : examiner_(examiner), best_(std::move(found)) {}

  Counterexample run() && {
    if (best_.fault.check == Check::hardness) {
      while (drop_clauses() || drop_literals()) {
      }
    } else if (best_.fault.check == Check::classification && best_.trial.arms) {
      while (shorten_arms()) {
      }
    } else {
      best_.trial.arms.reset();
      best_.trial.formula.reset();
      if (best_.fault.check == Check::classification) adopt({best_.trial.database.subset({})});
      while (drop_blocks() || drop_facts() || merge_elements()) {
      }
    }
    return std::move(best_);
  }

 private:
  bool adopt(Trial trial) {
    if (is_spent()) return false;
    facts_examined_ += trial.database.fact_count();
    std::optional<Fault> fault = examiner_.fails(trial, best_.fault.check);
    if (!fault) return false;
    trial.generator = best_.trial.generator;
    best_ = {std::move(trial), std::move(*fault)};
    return true;
  }

  /// A gadget of thousands of facts needs nearly all of them, and to show that takes minutes.
  [[nodiscard]] bool is_spent() const {
    constexpr std::size_t most_facts_examined = 500'000;
    return facts_examined_ > most_facts_examined;
  }

  bool drop_blocks() {
    const Database whole = best_.trial.database;
    return remove_runs(listed(whole.blocks().ids()), [&](const std::vector<BlockId>& blocks) {
      if (is_spent()) return false;
      std::vector<FactId> facts;
      for (const BlockId block : blocks) {
        for (const FactId fact : whole.blocks().facts(block)) facts.push_back(fact);
      }
      return adopt({whole.subset(facts)});
    });
  }

  bool drop_facts() {
    const Database whole = best_.trial.database;
    return remove_runs(listed(whole.blocks().facts()), [&](const std::vector<FactId>& facts) {
      return !is_spent() && adopt({whole.subset(facts)});
    });
  }

  /// Fewer elements read better, and often let more facts go. The pairs are too many to try in a
  /// large instance.
  bool merge_elements() {
    constexpr std::uint32_t most_elements = 24;
    const InstanceDraft draft(examiner_.query, best_.trial.database);
    if (draft.element_count() > most_elements) return false;
    for (std::uint32_t replaced = draft.element_count(); replaced-- > draft.constant_count();) {
      for (std::uint32_t kept = 0; kept < replaced; ++kept) {
        InstanceDraft merged = draft;
        merged.merge_elements(kept, replaced);
        if (adopt({merged.database()})) return true;
      }
    }
    return false;
  }

  bool drop_clauses() {
    const Cnf whole = *best_.trial.formula;
    return remove_runs(listed(whole.clauses.ids()), [&](const std::vector<ClauseId>& clauses) {
      Cnf formula{whole.variable_count};
      for (const ClauseId clause : clauses) formula.clauses.add(whole.clauses[clause]);
      return adopt(examiner_.reduction_of(std::move(formula)));
    });
  }

  bool drop_literals() {
    const Cnf whole = *best_.trial.formula;
    for (const Literal& dropped : whole.clauses.items()) {
      Cnf formula{whole.variable_count};
      for (const ClauseId clause : whole.clauses.ids()) {
        for (const Literal& literal : whole.clauses[clause]) {
          if (&literal != &dropped) formula.clauses.push(literal);
        }
        formula.clauses.close();
      }
      if (adopt(examiner_.reduction_of(std::move(formula)))) return true;
    }
    return false;
  }

  /// Also puts the tripath itself in place of the gadget that was built from it.
  bool shorten_arms() {
    const Arms whole = *best_.trial.arms;
    adopt(candidate_trial(whole));
    for (const auto arm : {&ArmWords::from_d, &ArmWords::from_e, &ArmWords::from_f}) {
      for (std::size_t step = 0; step < (whole.words.*arm).size(); ++step) {
        Arms shorter = whole;
        (shorter.words.*arm).erase((shorter.words.*arm).begin() + step);
        if (!shorter.words.from_e.empty() && adopt(candidate_trial(shorter))) return true;
      }
    }
    return false;
  }

  [[nodiscard]] Trial candidate_trial(const Arms& arms) const {
    const Tripath candidate =
        most_general_candidate(*as_two_atom_query(examiner_.query), arms.centre, arms.words);
    DatabaseBuilder builder(examiner_.query);
    for (std::vector<ElementId> values : candidate.facts) {
      for (ElementId& value : values) value = builder.element("a" + std::to_string(raw(value)));
      builder.add(RelationId{}, values);
    }
    return {.database = std::move(builder).build(), .arms = arms};
  }

  const Examiner& examiner_;
  Counterexample best_;
  std::size_t facts_examined_ = 0;
};

}  // namespace

Counterexample shrink(const Examiner& examiner, Counterexample found) {
  return Shrinker(examiner, std::move(found)).run();
}

}  // namespace certus
