// Follows the six conditions of docs/internals/gadgets.md one by one. It shares no code with the
// search, and neither minimises the query nor trusts that it is minimal.

#include "verifier/check/queries/gadget_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "verifier/check/queries/claimed_gadget.hpp"

namespace certus {
namespace {

using ClaimedFact = ClaimedGadget::Fact;
using ClaimedSide = ClaimedGadget::Side;
using ClaimedType = ClaimedGadget::Type;
using MatchedFacts = std::span<const ClaimedFact* const>;

/// What must be equal among the copies that hold the first atoms of a solution.
class CopyEquations {
 public:
  CopyEquations(const ClaimedGadget& gadget, const ClaimedGadget::Part& part, MatchedFacts facts)
      : facts_(facts) {
    for (std::size_t atom = 0; atom < facts.size(); ++atom) names_.push_back({atom, atom, atom});
    std::map<VariableId, std::size_t> first_atom_with;
    for (std::size_t atom = 0; atom < facts.size(); ++atom) {
      for (std::size_t i = 0; i < facts[atom]->values.size(); ++i) {
        const auto* variable = std::get_if<VariableId>(&part.atoms[atom].places[i]);
        if (variable == nullptr) continue;
        const std::size_t first = first_atom_with.emplace(*variable, atom).first->second;
        const ClaimedType type = gadget.elements[facts[atom]->values[i]].type;
        if (type == ClaimedType::own) {
          make_one(first, atom);
        } else if (type != ClaimedType::global) {
          equate(static_cast<std::size_t>(type), first, atom);
        }
      }
    }
    for (bool changed = true; changed;) {
      changed = false;
      for (std::size_t a = 0; a < facts.size(); ++a) {
        for (std::size_t b = 0; b < a; ++b) {
          if (names_[a] == names_[b] || !must_be_one(a, b)) continue;
          make_one(a, b);
          changed = true;
        }
      }
    }
  }

  /// More atoms only add equations, so all that goes on from a harmless beginning is harmless.
  [[nodiscard]] bool is_harmless() const {
    for (std::size_t atom = 0; atom < facts_.size(); ++atom) {
      if (facts_[atom]->side == ClaimedSide::up && is_active(atom)) return true;
    }
    return false;
  }

 private:
  [[nodiscard]] bool must_be_one(std::size_t a, std::size_t b) const {
    std::size_t agreeing = 0;
    for (std::size_t port = 0; port < 3; ++port) {
      if (names_[a][port] != names_[b][port]) continue;
      if (facts_[a]->end == port && facts_[b]->end == port) return true;
      ++agreeing;
    }
    return agreeing >= 2 || (agreeing == 1 && is_active(a) && is_active(b));
  }

  [[nodiscard]] bool is_active(std::size_t atom) const {
    for (std::size_t other = 0; other < facts_.size(); ++other) {
      if (facts_[other]->side == ClaimedSide::down && names_[other] == names_[atom]) return true;
    }
    return false;
  }

  void equate(std::size_t port, std::size_t a, std::size_t b) {
    const std::size_t kept = names_[a][port];
    const std::size_t dropped = names_[b][port];
    for (auto& names : names_) {
      if (names[port] == dropped) names[port] = kept;
    }
  }

  void make_one(std::size_t a, std::size_t b) {
    for (std::size_t port = 0; port < 3; ++port) equate(port, a, b);
  }

  MatchedFacts facts_;
  /// The three port names of each atom's copy.
  std::vector<std::array<std::size_t, 3>> names_;
};

class GadgetChecker {
 public:
  GadgetChecker(const ClaimedGadget& gadget, const Budget& budget)
      : gadget_(gadget), ticker_(budget), choices_(gadget.inner_block_count) {}

  /// Each with its first violation.
  std::string broken_conditions() {
    const std::array<std::pair<const char*, Fault>, 6> conditions{{
        {"blocks", false_block()},
        {"ends", false_end()},
        {"inner keys", shared_inner_key()},
        {"forced facts", crowded_forced_fact()},
        {"the root forbids each leaf", allowed_leaf()},
        {"no solution across copies", harmful_solution()},
    }};
    std::string causes;
    for (std::size_t i = 0; i < conditions.size(); ++i) {
      const auto& [name, fault] = conditions[i];
      if (fault)
        causes +=
            fmt::format("{}condition {} ({}): {}", causes.empty() ? "" : "; ", i + 1, name, *fault);
    }
    return causes;
  }

 private:
  using Fault = std::optional<std::string>;

  /// The types of these elements, but for the global one.
  [[nodiscard]] std::set<ClaimedType> types_of(std::span<const ElementId> elements) const {
    std::set<ClaimedType> types;
    for (const ElementId element : elements) types.insert(gadget_.elements[element].type);
    types.erase(ClaimedType::global);
    return types;
  }

  [[nodiscard]] bool is_identifying(std::span<const ElementId> elements) const {
    const std::set<ClaimedType> types = types_of(elements);
    return types.contains(ClaimedType::own) || types.size() >= 2;
  }

  [[nodiscard]] Fault false_block() const {
    std::map<std::pair<RelationId, std::vector<ElementId>>, const ClaimedFact*> by_key;
    for (const ClaimedFact& fact : gadget_.facts) {
      const auto key = gadget_.key(fact);
      const ClaimedFact& first =
          *by_key.try_emplace({fact.relation, {key.begin(), key.end()}}, &fact).first->second;
      if (!fact.block || fact.side == ClaimedSide::down) {
        if (&first == &fact) continue;
        return fmt::format("{} and {} have the same key", gadget_.describe(first),
                           gadget_.describe(fact));
      }
      if (&first == &fact || first.block != fact.block) {
        return fmt::format("{} lacks the key of its down fact", gadget_.describe(fact));
      }
      if (first.values == fact.values)
        return fmt::format("{} is both down and up", gadget_.describe(fact));
    }
    return std::nullopt;
  }

  [[nodiscard]] Fault false_end() const {
    for (const ClaimedFact& fact : gadget_.facts) {
      if (!fact.end) continue;
      if (types_of(gadget_.key(fact)) != std::set{static_cast<ClaimedType>(*fact.end)}) {
        return fmt::format(
            "the key of {} must have an element of port {}, and otherwise only global ones",
            gadget_.describe(fact), *fact.end);
      }
      if (!is_identifying(fact.values))
        return fmt::format("{} does not tell its copy", gadget_.describe(fact));
    }
    return std::nullopt;
  }

  [[nodiscard]] Fault shared_inner_key() const {
    for (const ClaimedFact& fact : gadget_.facts) {
      if (!fact.block || is_identifying(gadget_.key(fact))) continue;
      return fmt::format("the key of {} does not tell its copy", gadget_.describe(fact));
    }
    return std::nullopt;
  }

  [[nodiscard]] Fault crowded_forced_fact() const {
    for (const ClaimedFact& fact : gadget_.facts) {
      if (fact.side != ClaimedSide::forced || is_identifying(gadget_.key(fact))) continue;
      if (types_of(fact.values) == types_of(gadget_.key(fact))) continue;
      return fmt::format("copies of {} can differ within one block", gadget_.describe(fact));
    }
    return std::nullopt;
  }

  Fault allowed_leaf() {
    for (const std::size_t leaf : {1, 2}) {
      if (every_choice_has_a_solution(leaf)) continue;
      return fmt::format("some choice keeps the root and {} without a solution",
                         gadget_.describe(gadget_.facts[leaf]));
    }
    return std::nullopt;
  }

  /// Among the choices that go on from `choices_`. Splits on a block that some solution still
  /// needs, and first on one that is the last that it needs.
  bool every_choice_has_a_solution(std::size_t leaf) {
    for (const std::size_t most_open : {std::size_t{0}, std::size_t{1}, max_atoms}) {
      for (const std::vector<ClaimedGadget::Part>& branch : gadget_.branches) {
        std::optional<std::size_t> open;
        const bool is_possible = std::ranges::all_of(branch, [&](const ClaimedGadget::Part& part) {
          return is_possible_with(part, leaf, 0, open) ||
                 (most_open > 0 && is_possible_with(part, leaf, most_open, open));
        });
        if (!is_possible) continue;
        if (!open) return true;
        const bool holds = std::ranges::all_of(std::array{ClaimedSide::down, ClaimedSide::up},
                                               [&](ClaimedSide side) {
                                                 choices_[*open] = side;
                                                 return every_choice_has_a_solution(leaf);
                                               });
        choices_[*open].reset();
        return holds;
      }
    }
    return false;
  }

  /// Whether the part has a solution without a fact that is not chosen, and with facts of at most
  /// so many undecided blocks. One of those is then put in `open`.
  bool is_possible_with(const ClaimedGadget::Part& part, std::size_t leaf, std::size_t most_open,
                        std::optional<std::size_t>& open) {
    std::set<std::size_t> undecided;
    const auto is_allowed = [&](MatchedFacts facts) {
      undecided.clear();
      for (const ClaimedFact* fact : facts) {
        if (fact->end && fact->end != 0U && fact->end != leaf) return false;
        if (!fact->block) continue;
        if (!choices_[*fact->block]) undecided.insert(*fact->block);
        if (choices_[*fact->block].value_or(fact->side) != fact->side) return false;
      }
      return undecided.size() <= most_open;
    };
    if (!gadget_.has_solution(part, is_allowed, ticker_)) return false;
    if (!undecided.empty()) open = *undecided.begin();
    return true;
  }

  /// Parts share no variable, and so no equation: a solution is harmless iff it is in some part.
  Fault harmful_solution() {
    for (const std::vector<ClaimedGadget::Part>& branch : gadget_.branches) {
      std::string solution;
      const bool is_harmful = std::ranges::all_of(branch, [&](const ClaimedGadget::Part& part) {
        const auto may_harm = [&](MatchedFacts facts) {
          if (CopyEquations(gadget_, part, facts).is_harmless()) return false;
          if (facts.size() < part.atoms.size()) return true;
          for (const ClaimedFact* fact : facts)
            solution += (solution.empty() ? "" : ", ") + gadget_.describe(*fact);
          return true;
        };
        return gadget_.has_solution(part, may_harm, ticker_);
      });
      if (is_harmful) return fmt::format("the solution {} is not harmless", solution);
    }
    return std::nullopt;
  }

  const ClaimedGadget& gadget_;
  Ticker ticker_;
  std::vector<std::optional<ClaimedSide>> choices_;
};

}  // namespace

QueryClaim check_gadget(CertificateReader& reader, const Query& query, const Budget& budget) {
  const ClaimedGadget gadget = ClaimedGadget::read(reader, query);
  const std::string causes = GadgetChecker(gadget, budget).broken_conditions();
  if (!causes.empty()) reader.refuse(causes);
  return {"fork-gadget",
          fmt::format("The query has a fork gadget of {} facts, so its certainty is coNP-complete.",
                      gadget.facts.size())};
}

}  // namespace certus
