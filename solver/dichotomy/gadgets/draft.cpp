// Every move adds fresh elements and unifies some of them, so a draft is a list of facts and a
// union-find. Unification only ever merges, and so a draft in which two blocks have one key, or the
// two facts of a block are one, stays that way however it grows.
//
// A type is a set of ports, and each demand on it is an intersection: an element in the key of end
// i can depend on port i at most, and a forced fact on no port that its key does not depend on.

#include "solver/dichotomy/gadgets/draft.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>

#include "solver/base/assert.hpp"
#include "solver/dichotomy/classes/element_names.hpp"

namespace certus {
namespace {

/// Numbers the elements of each type from 1, after a letter for the type.
class GadgetElementNamer {
 public:
  explicit GadgetElementNamer(const Query& query)
      : stems_{{global_element, unused_stem(query, 'g')},
               {only_port(0), unused_stem(query, 'a')},
               {only_port(1), unused_stem(query, 'b')},
               {only_port(2), unused_stem(query, 'c')},
               {private_element, unused_stem(query, 'e')}} {}

  std::string next(PortSet ports) { return stems_.at(ports) + std::to_string(++counts_[ports]); }

 private:
  std::map<PortSet, std::string> stems_;
  std::map<PortSet, std::size_t> counts_;
};

}  // namespace

bool Draft::start(const Move& left, const Move& right) {
  if (query_->entry(left).relation != query_->entry(right).relation) return false;
  facts_.clear();
  values_.clear();
  copies_.clear();
  parents_.resize(query_->global_count);
  std::iota(parents_.begin(), parents_.end(), Slot{0});
  add_atoms(query_->background, 0);
  const auto [centre, left_exit] = add_copy(left, DraftRole::down, DraftRole::up);
  const auto [twin, right_exit] = add_copy(right, DraftRole::repeated, DraftRole::up);
  facts_[twin].mate = centre;
  tips_ = {centre, left_exit, right_exit};
  return unify(facts_[centre], facts_[twin], facts_[centre].arity);
}

bool Draft::extend(std::size_t arm, const Move& move) {
  const FactId tip = tips_[arm];
  if (query_->entry(move).relation != facts_[tip].relation) return false;
  const DraftRole onward = facts_[tip].role;
  const auto [entry, exit] =
      add_copy(move, onward == DraftRole::down ? DraftRole::up : DraftRole::down, onward);
  facts_[entry].mate = tip;
  tips_[arm] = exit;
  return unify(facts_[tip], facts_[entry], facts_[tip].key_length);
}

bool Draft::settle(StepCounter& steps) {
  for (Chase outcome = Chase::changed; outcome != Chase::done;) {
    steps.spend(values_.size() + facts_.size());
    outcome = chase_once();
    if (outcome == Chase::failed) return false;
  }
  for (const DraftFact& fact : facts_) {
    const bool is_second = fact.mate != no_id<FactId> && fact.role != DraftRole::repeated;
    if (is_second && agree(fact, facts_[fact.mate], fact.arity)) return false;
  }
  assign_ports(steps);
  return true;
}

void Draft::assign(const Draft& other) {
  CERTUS_ASSERT(query_ == other.query_);
  facts_ = other.facts_;
  values_ = other.values_;
  parents_ = other.parents_;
  copies_ = other.copies_;
  tips_ = other.tips_;
}

std::size_t Draft::broken_end_count() const {
  std::size_t count = 0;
  for (std::size_t port = 0; port < port_count; ++port) {
    const DraftFact& end = facts_[tips_[port]];
    const bool is_sound = ports_of(end, end.key_length) == only_port(port) &&
                          is_identifying(ports_of(end, end.arity));
    count += is_sound ? 0 : 1;
  }
  return count;
}

bool Draft::has_identifying_inner_keys() const {
  return std::ranges::all_of(facts_, [&](const DraftFact& fact) {
    return fact.mate == no_id<FactId> || fact.role == DraftRole::repeated ||
           is_identifying(ports_of(fact, fact.key_length));
  });
}

Gadget Draft::to_gadget(const Query& named_unlike) const {
  Gadget gadget;
  GadgetElementNamer namer(named_unlike);
  std::vector<ElementId> elements(parents_.size(), no_id<ElementId>);
  const auto element_of = [&](Slot slot) {
    if (elements[slot] == no_id<ElementId>) {
      const bool is_constant = slot < query_->constants.size();
      elements[slot] = gadget.elements.add(
          {is_constant ? query_->constants[slot] : namer.next(ports_[slot]), ports_[slot]});
    }
    return elements[slot];
  };
  IdVector<FactId, FactId> kept(facts_.size());
  for (const FactId id : facts_.ids()) {
    const DraftFact& fact = facts_[id];
    if (fact.role == DraftRole::repeated) {
      CERTUS_ASSERT(fact.mate < id);
      kept[id] = kept[fact.mate];
      continue;
    }
    kept[id] = gadget.facts.add({fact.relation});
    for (const Slot slot : values(fact)) gadget.facts.back().values.push_back(element_of(slot));
    if (fact.role == DraftRole::forced) {
      gadget.forced.push_back(kept[id]);
    } else if (fact.mate != no_id<FactId>) {
      gadget.inner.push_back(fact.role == DraftRole::down ? InnerBlock{kept[id], kept[fact.mate]}
                                                          : InnerBlock{kept[fact.mate], kept[id]});
    }
  }
  for (std::size_t port = 0; port < port_count; ++port) gadget.ends[port] = kept[tips_[port]];
  for (const auto& [first, move] : copies_) {
    const IdRange<FactId> copy(raw(first),
                               raw(first) + query_->branches[move->branch].atoms.size());
    GadgetLink link{kept[copy[move->in]], kept[copy[move->out]]};
    if (facts_[copy[move->in]].role == DraftRole::up) std::swap(link.down, link.up);
    for (const FactId id : copy) {
      if (kept[id] != link.down && kept[id] != link.up) link.forced.push_back(kept[id]);
    }
    gadget.links.push_back(std::move(link));
  }
  return gadget;
}

FactId Draft::add_atoms(std::span<const FlatAtom> atoms, Slot shift) {
  const auto first = to_id<FactId>(facts_.size());
  const Slot global_count = query_->global_count;
  for (const FlatAtom& atom : atoms) {
    facts_.push_back({static_cast<std::uint32_t>(values_.size()), atom.key_length,
                      static_cast<std::uint32_t>(atom.terms.size()), atom.relation});
    for (const Slot term : atom.terms) values_.push_back(term < global_count ? term : term + shift);
  }
  return first;
}

std::array<FactId, 2> Draft::add_copy(const Move& move, DraftRole entry_role, DraftRole exit_role) {
  const FlatBranch& branch = query_->branches[move.branch];
  const auto fresh = static_cast<Slot>(parents_.size());
  for (Slot i = 0; i < branch.variable_count; ++i) parents_.push_back(fresh + i);
  const FactId first = add_atoms(branch.atoms, fresh - query_->global_count);
  copies_.push_back({first, &move});
  const FactId entry{raw(first) + move.in};
  const FactId exit{raw(first) + move.out};
  facts_[entry].role = entry_role;
  facts_[exit].role = exit_role;
  return {entry, exit};
}

Slot Draft::find(Slot element) {
  while (parents_[element] != element) element = parents_[element] = parents_[parents_[element]];
  return element;
}

bool Draft::unify(const DraftFact& a, const DraftFact& b, std::uint32_t length) {
  for (std::uint32_t i = 0; i < length; ++i) {
    const Slot one = find(values_[a.first + i]);
    const Slot other = find(values_[b.first + i]);
    if (one == other) continue;
    if (std::max(one, other) < query_->constants.size()) return false;
    parents_[std::max(one, other)] = std::min(one, other);
  }
  return true;
}

bool Draft::agree(const DraftFact& a, const DraftFact& b, std::uint32_t length) const {
  for (std::uint32_t i = 0; i < length; ++i) {
    if (values_[a.first + i] != values_[b.first + i]) return false;
  }
  return true;
}

Draft::Chase Draft::chase_once() {
  for (Slot& value : values_) value = find(value);
  blocks_.assign(std::bit_ceil(4 * facts_.size()), no_id<FactId>);
  const std::size_t mask = blocks_.size() - 1;
  Chase outcome = Chase::done;
  for (const FactId id : facts_.ids()) {
    DraftFact& fact = facts_[id];
    if (fact.mate != no_id<FactId>) continue;
    std::uint32_t hash = raw(fact.relation);
    for (std::uint32_t i = 0; i < fact.key_length; ++i) hash = hash * 37 + values_[fact.first + i];
    std::size_t place = hash & mask;
    const auto has_its_key = [&](const DraftFact& other) {
      return other.relation == fact.relation && agree(other, fact, fact.key_length);
    };
    while (blocks_[place] != no_id<FactId> && !has_its_key(facts_[blocks_[place]])) {
      place = (place + 1) & mask;
    }
    if (blocks_[place] == no_id<FactId>) {
      blocks_[place] = id;
      continue;
    }
    const DraftFact& earlier = facts_[blocks_[place]];
    if (earlier.role != DraftRole::forced || fact.role != DraftRole::forced) return Chase::failed;
    if (!agree(earlier, fact, fact.arity)) outcome = Chase::changed;
    if (!unify(earlier, fact, fact.arity)) return Chase::failed;
    fact.role = DraftRole::repeated;
    fact.mate = blocks_[place];
  }
  return outcome;
}

void Draft::assign_ports(StepCounter& steps) {
  ports_.assign(parents_.size(), private_element);
  std::fill_n(ports_.begin(), query_->global_count, global_element);
  for (std::size_t port = 0; port < port_count; ++port) {
    const DraftFact& end = facts_[tips_[port]];
    for (const Slot element : values(end).first(end.key_length)) ports_[element] &= only_port(port);
  }
  for (bool lowered = true; lowered;) {
    steps.spend(values_.size());
    lowered = false;
    for (const DraftFact& fact : facts_) {
      if (fact.role != DraftRole::forced) continue;
      const PortSet allowed = ports_of(fact, fact.key_length);
      if (is_identifying(allowed)) continue;
      for (const Slot element : values(fact).subspan(fact.key_length)) {
        lowered = lowered || (ports_[element] & ~allowed) != 0;
        ports_[element] &= allowed;
      }
    }
  }
}

PortSet Draft::ports_of(const DraftFact& fact, std::uint32_t length) const {
  PortSet found = global_element;
  for (std::uint32_t i = 0; i < length; ++i) found |= ports_[values_[fact.first + i]];
  return found;
}

}  // namespace certus
