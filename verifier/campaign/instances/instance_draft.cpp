#include "verifier/campaign/instances/instance_draft.hpp"

#include <algorithm>
#include <numeric>

#include "reductions/facts/variable_sets.hpp"
#include "solver/dichotomy/tripaths/unifier.hpp"

namespace certus {

InstanceDraft::InstanceDraft(const Query& query)
    : query_(&query), constants_(constants_of(query)), element_count_(constant_count()) {}

InstanceDraft::InstanceDraft(const Query& query, const Database& database) : InstanceDraft(query) {
  constexpr std::uint32_t unseen = UINT32_MAX;
  IdVector<ElementId, std::uint32_t> numbers(database.dictionary().size(), unseen);
  for (std::uint32_t i = 0; i < constant_count(); ++i) {
    if (const auto element = database.dictionary().find(constants_[i])) numbers[*element] = i;
  }
  for (const FactId id : database.blocks().facts()) {
    Fact& fact = facts_.emplace_back(Fact{database.relation_of(id)});
    for (const ElementId value : database.values(id)) {
      if (numbers[value] == unseen) numbers[value] = element_count_++;
      fact.values.push_back(numbers[value]);
    }
  }
}

std::uint32_t InstanceDraft::constant_count() const {
  return static_cast<std::uint32_t>(constants_.size());
}

InstanceDraft::Valuation InstanceDraft::fresh_valuation() {
  Valuation valuation(query_->variables.size());
  for (std::uint32_t& value : valuation) value = element_count_++;
  return valuation;
}

InstanceDraft::Fact InstanceDraft::fact_of(const Atom& atom, const Valuation& valuation) const {
  Fact fact{atom.relation};
  fact.values.reserve(atom.terms.size());
  for (const Term& term : atom.terms) {
    if (const auto* constant = std::get_if<Constant>(&term)) {
      const auto place = std::ranges::lower_bound(constants_, constant->text);
      fact.values.push_back(static_cast<std::uint32_t>(place - constants_.begin()));
    } else {
      fact.values.push_back(valuation[std::get<VariableId>(term)]);
    }
  }
  return fact;
}

std::size_t InstanceDraft::key_length(const Fact& fact) const {
  return query_->relations[fact.relation].key_length;
}

bool InstanceDraft::same_block(const Fact& left, const Fact& right) const {
  return left.relation == right.relation &&
         std::equal(left.values.begin(), left.values.begin() + key_length(left),
                    right.values.begin());
}

void InstanceDraft::unify(const std::vector<std::pair<std::uint32_t, std::uint32_t>>& pairs) {
  Unifier unifier;
  unifier.reset(element_count_);
  for (const auto& [left, right] : pairs) {
    if (std::max(unifier.find(left), unifier.find(right)) >= constant_count())
      unifier.unify(left, right);
  }
  for (Fact& fact : facts_) {
    for (std::uint32_t& value : fact.values) value = unifier.find(value);
  }
}

void InstanceDraft::merge_elements(std::uint32_t kept, std::uint32_t replaced) {
  unify({{kept, replaced}});
}

void InstanceDraft::add_valuations(std::size_t count, std::size_t domain, Random& random) {
  Valuation valuation(query_->variables.size());
  for (std::size_t i = 0; i < count; ++i) {
    for (std::uint32_t& value : valuation) {
      value = static_cast<std::uint32_t>(random.below(constant_count() + domain));
      if (value >= constant_count()) value += element_count_ - constant_count();
    }
    for (const Atom& atom : query_->atoms) facts_.push_back(fact_of(atom, valuation));
  }
  element_count_ += static_cast<std::uint32_t>(domain);
}

void InstanceDraft::add_product(const IdVector<VariableId, std::uint32_t>& sizes) {
  Valuation first;
  for (const std::uint32_t size : sizes) {
    first.push_back(element_count_);
    element_count_ += size;
  }
  Valuation valuation = first;
  const auto advance = [&] {
    for (const VariableId variable : sizes.ids()) {
      if (++valuation[variable] < first[variable] + sizes[variable]) return true;
      valuation[variable] = first[variable];
    }
    return false;
  };
  do {
    for (const Atom& atom : query_->atoms) {
      Fact fact = fact_of(atom, valuation);
      if (std::ranges::count(facts_, fact) == 0) facts_.push_back(std::move(fact));
    }
  } while (advance());
}

void InstanceDraft::add_glued_copies(std::size_t count, Random& random) {
  // Sometimes one atom's facts stay out of the deal and get twins, as the leaves of a derivation.
  const Atom* const leaf = random.chance(0.3) ? &random.pick(query_->atoms) : nullptr;
  std::vector<Fact> deck;
  for (std::size_t i = 0; i < count; ++i) {
    const Valuation valuation = fresh_valuation();
    for (const Atom& atom : query_->atoms) {
      (&atom == leaf ? facts_ : deck).push_back(fact_of(atom, valuation));
    }
  }
  random.shuffle(deck);
  std::ranges::stable_sort(deck, {}, &Fact::relation);
  // A fact that two copies share is in two solutions, and without those every instance is a
  // matching.
  const double share_chance = static_cast<double>(random.below(5)) / 10;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> equal;
  std::size_t vacancies = 0;
  for (std::size_t i = 0; i < deck.size(); ++i) {
    const bool follows = i > 0 && deck[i - 1].relation == deck[i].relation;
    const bool shared = follows && random.chance(share_chance);
    if (!shared && (!follows || vacancies == 0)) {
      vacancies = random.chance(0.7) ? 1 : 2;
      continue;
    }
    if (!shared) --vacancies;
    for (std::size_t j = 0; j < (shared ? deck[i].values.size() : key_length(deck[i])); ++j) {
      equal.emplace_back(deck[i - 1].values[j], deck[i].values[j]);
    }
  }
  facts_.insert(facts_.end(), deck.begin(), deck.end());
  unify(equal);
  if (leaf != nullptr) add_twins(random);
}

/// Each atom of a new copy of the query becomes an old fact, joins an old block, or stays apart.
void InstanceDraft::attach_solution(Random& random) {
  const Valuation valuation = fresh_valuation();
  const std::size_t old_count = facts_.size();
  std::vector<std::pair<std::uint32_t, std::uint32_t>> equal;
  for (const Atom& atom : query_->atoms) {
    const Fact& added = facts_.emplace_back(fact_of(atom, valuation));
    const Fact& old = facts_[random.below(old_count)];
    if (old.relation != added.relation || random.chance(0.1)) continue;
    const std::size_t length = random.chance(0.5) ? key_length(old) : old.values.size();
    for (std::size_t i = 0; i < length; ++i) equal.emplace_back(old.values[i], added.values[i]);
  }
  unify(equal);
}

void InstanceDraft::mutate(Random& random) {
  const std::size_t place = random.below(facts_.size());
  const Fact chosen = facts_[place];
  const Fact donor = random.pick(facts_);
  const bool has_values = !chosen.values.empty() && !donor.values.empty();
  const std::uint64_t change = random.below(has_values ? 8 : 5);
  if (change < 3) {
    attach_solution(random);
  } else if (change == 3) {
    std::erase(facts_, chosen);
  } else if (change == 4) {
    std::erase_if(facts_, [&](const Fact& fact) { return same_block(fact, chosen); });
  } else if (change == 5) {
    const std::uint32_t kept = random.pick(chosen.values);
    merge_elements(kept, random.pick(donor.values));
  } else {
    Fact& changed = change == 6 ? facts_[place] : facts_.emplace_back(chosen);
    const std::uint32_t value = random.pick(donor.values);
    changed.values[random.below(changed.values.size())] = value;
  }
}

void InstanceDraft::add_twins(Random& random) {
  const auto occurrences = query_->occurrence_counts();
  IdVector<RelationId, std::vector<std::size_t>> free_positions(query_->relations.size());
  for (const Atom& atom : query_->atoms) {
    for (std::size_t i = query_->relations[atom.relation].key_length; i < atom.terms.size(); ++i) {
      const auto* variable = std::get_if<VariableId>(&atom.terms[i]);
      if (variable != nullptr && occurrences[*variable] == 1)
        free_positions[atom.relation].push_back(i);
    }
  }
  for (std::size_t i = facts_.size(); i-- > 0;) {
    Fact twin = facts_[i];
    const auto is_rival = [&](const Fact& fact) { return same_block(fact, twin) && fact != twin; };
    if (free_positions[twin.relation].empty() || std::ranges::any_of(facts_, is_rival)) continue;
    twin.values[random.pick(free_positions[twin.relation])] = element_count_++;
    facts_.push_back(std::move(twin));
  }
}

void InstanceDraft::trim_blocks(std::size_t size) {
  // Sorting finds the blocks; within each, the facts that came first are kept.
  std::vector<std::size_t> order(facts_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order,
                           [&](std::size_t i, std::size_t j) { return facts_[i] < facts_[j]; });
  std::vector<std::vector<std::size_t>> blocks;
  IdVector<RelationId, bool> has_conflict(query_->relations.size());
  for (const std::size_t i : order) {
    if (blocks.empty() || !same_block(facts_[blocks.back().back()], facts_[i])) {
      blocks.push_back({i});
    } else if (facts_[blocks.back().back()] != facts_[i]) {
      blocks.back().push_back(i);
      has_conflict[facts_[i].relation] = true;
    }
  }
  std::vector<Fact> kept;
  for (auto& block : blocks) {
    if (block.size() == 1 && has_conflict[facts_[block.front()].relation]) continue;
    std::ranges::sort(block);
    block.resize(std::min(block.size(), size));
    for (const std::size_t i : block) kept.push_back(std::move(facts_[i]));
  }
  facts_ = std::move(kept);
}

Database InstanceDraft::database() const {
  DatabaseBuilder builder(*query_);
  std::vector<ElementId> elements(element_count_, no_id<ElementId>);
  for (std::uint32_t i = 0; i < constant_count(); ++i) elements[i] = builder.element(constants_[i]);
  std::size_t named = 0;
  std::vector<ElementId> row;
  for (const Fact& fact : facts_) {
    row.clear();
    for (const std::uint32_t value : fact.values) {
      while (elements[value] == no_id<ElementId>) {
        const std::string name = "a" + std::to_string(++named);
        if (!std::ranges::binary_search(constants_, name)) elements[value] = builder.element(name);
      }
      row.push_back(elements[value]);
    }
    builder.add(fact.relation, row);
  }
  return std::move(builder).build();
}

}  // namespace certus
