// Of a query and its swap, the one with the smaller restricted growth string is kept.

#include "solver/dichotomy/query_space.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "certus/error.hpp"
#include "solver/dichotomy/partitions.hpp"

namespace certus {
namespace {

/// A part fixes all but the last few positions, which bounds its size at every arity.
std::size_t fixed_positions(std::size_t arity) {
  return 2 * arity - std::min<std::size_t>(arity, 4);
}

bool is_at_most_its_swap(const TwoAtomQuery& query) {
  std::array<std::uint8_t, max_positions> renamed{};  // One more than the new number; 0 for none.
  std::uint8_t used = 0;
  for (std::size_t i = 0, arity = query.arity(); i < 2 * arity; ++i) {
    const VariableId own = i < arity ? query.a[i] : query.b[i - arity];
    std::uint8_t& swapped = renamed[raw(i < arity ? query.b[i] : query.a[i - arity])];
    if (swapped == 0) swapped = ++used;
    if (raw(own) + 1 != swapped) return raw(own) + 1 < swapped;
  }
  return true;
}

void complete_query(TwoAtomQuery& query, std::size_t position_in_b, std::size_t used,
                    const QuerySpace::Visit& visit) {
  if (position_in_b == query.arity()) {
    query.variable_count = used;
    if (is_at_most_its_swap(query)) visit(query);
    return;
  }
  for (std::size_t variable = 0; variable <= used; ++variable) {
    query.b[position_in_b] = to_id<VariableId>(variable);
    complete_query(query, position_in_b + 1, std::max(used, variable + 1), visit);
  }
}

}  // namespace

QuerySpace::QuerySpace(std::size_t arity, std::size_t key_length)
    : arity_(arity), key_length_(key_length) {
  if (arity < 1 || arity > max_arity) {
    throw InputError(fmt::format("the arity must be from 1 to {}, not {}", max_arity, arity));
  }
  if (key_length > arity) {
    throw InputError(fmt::format("a key of length {} does not fit arity {}", key_length, arity));
  }
}

std::uint64_t QuerySpace::size() const {
  // In a partition that the swap fixes, the first column and `more` others make up either one
  // class, or two classes that the swap exchanges.
  std::array<std::uint64_t, max_arity + 1> symmetric{1};
  for (std::size_t columns = 1; columns <= arity_; ++columns) {
    std::uint64_t binomial = 1;
    for (std::size_t more = 0; more < columns; ++more) {
      symmetric[columns] += binomial * (1 + (1ULL << more)) * symmetric[columns - 1 - more];
      binomial = binomial * (columns - 1 - more) / (more + 1);
    }
  }
  return (completions[2 * arity_][0] + symmetric[arity_]) / 2;
}

std::size_t QuerySpace::part_count() const { return completions[fixed_positions(arity_)][0]; }

void QuerySpace::for_each_in_part(std::size_t part, const Visit& visit) const {
  TwoAtomQuery query{key_length_, 0, std::vector<VariableId>(arity_),
                     std::vector<VariableId>(arity_)};
  const std::size_t fixed = fixed_positions(arity_);
  std::array<VariableId, max_positions> string{};
  const std::size_t used = unrank_partition(part, std::span(string).first(fixed));
  std::copy_n(string.begin(), arity_, query.a.begin());
  std::copy_n(string.begin() + arity_, arity_, query.b.begin());
  complete_query(query, fixed - arity_, used, visit);
}

void QuerySpace::for_each(const Visit& visit) const {
  for (std::size_t part = 0; part < part_count(); ++part) for_each_in_part(part, visit);
}

TwoAtomQuery random_query(std::size_t arity, std::size_t key_length, Random& random) {
  const std::size_t pool = random.between(2, 3 * arity);
  std::array<std::vector<VariableId>, 2> atoms;
  for (std::vector<VariableId>& atom : atoms) {
    while (atom.size() < arity) atom.push_back(to_id<VariableId>(random.below(pool)));
  }
  return make_two_atom_query(key_length, std::move(atoms[0]), std::move(atoms[1]));
}

TwoAtomQuery random_two_way_determined_query(std::size_t arity, std::size_t key_length,
                                             Random& random) {
  if (key_length < 1 || key_length >= arity) {
    throw InputError(fmt::format("no query of arity {} and key length {} is 2way-determined", arity,
                                 key_length));
  }
  // Each key has variables of its own, which the other atom must hold outside its key. Repeated
  // variables tend to collapse the centre, which is the dull case; so half of the draws avoid them.
  const std::size_t rest_length = arity - key_length;
  const bool few_repeats = random.chance(0.5);
  const std::size_t most_own = random.between(1, std::min(key_length, rest_length));
  const std::array<std::size_t, 2> own_counts{random.between(1, most_own), most_own};
  const std::size_t most_common = key_length - most_own;
  const std::size_t common_count = few_repeats ? most_common : random.between(0, most_common);
  const std::array<std::size_t, 2> first_own{common_count, common_count + own_counts[0]};
  std::size_t used = first_own[1] + own_counts[1];
  const double fresh_chance = static_cast<double>(random.between(few_repeats ? 5 : 0, 10)) / 10;

  std::array<std::vector<VariableId>, 2> atoms;
  for (std::size_t side = 0; side < 2; ++side) {
    std::vector<VariableId> key;
    for (const VariableId common : IdRange<VariableId>(common_count)) key.push_back(common);
    for (std::size_t i = 0; i < own_counts[side]; ++i) {
      key.push_back(to_id<VariableId>(first_own[side] + i));
    }
    while (key.size() < key_length) key.push_back(VariableId{random.pick(key)});
    std::vector<VariableId> rest;
    for (std::size_t i = 0; i < own_counts[1 - side]; ++i) {
      rest.push_back(to_id<VariableId>(first_own[1 - side] + i));
    }
    while (rest.size() < rest_length) {
      rest.push_back(to_id<VariableId>(random.chance(fresh_chance) ? used++ : random.below(used)));
    }
    random.shuffle(key);
    random.shuffle(rest);
    atoms[side] = std::move(key);
    atoms[side].insert(atoms[side].end(), rest.begin(), rest.end());
  }
  if (random.chance(0.5)) std::swap(atoms[0], atoms[1]);
  return make_two_atom_query(key_length, std::move(atoms[0]), std::move(atoms[1]));
}

}  // namespace certus
