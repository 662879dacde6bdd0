// Of the orders of a query's atoms, the one with the least restricted growth string is kept.

#include "solver/dichotomy/atom_space.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "certus/error.hpp"
#include "solver/dichotomy/classes/minimal_query.hpp"
#include "solver/dichotomy/classes/two_atom_query.hpp"
#include "solver/dichotomy/partitions.hpp"

namespace certus {
namespace {

using AtomOrder = std::array<std::size_t, AtomSpace::max_atom_count>;

/// Calls `visit` on each order of the atoms, until it returns false.
template <class Visit>
bool all_orders(std::size_t atom_count, const Visit& visit) {
  AtomOrder order{};
  std::iota(order.begin(), order.end(), std::size_t{0});
  do {
    if (!visit(order)) return false;
  } while (std::next_permutation(order.begin(), order.begin() + atom_count));
  return true;
}

bool is_least_order(std::span<const VariableId> string, std::size_t arity) {
  return all_orders(string.size() / arity, [&](const AtomOrder& order) {
    std::array<std::uint8_t, max_positions> renamed{};  // One more than the new number; 0 for none.
    std::uint8_t used = 0;
    for (std::size_t i = 0; i < string.size(); ++i) {
      std::uint8_t& moved = renamed[raw(string[order[i / arity] * arity + i % arity])];
      if (moved == 0) moved = ++used;
      if (raw(string[i]) + 1 != moved) return raw(string[i]) + 1 < moved;
    }
    return true;
  });
}

Query query_of_string(std::span<const VariableId> string, std::size_t arity,
                      std::size_t key_length) {
  Query query;
  const RelationId relation = query.relations.add({"R", arity, key_length});
  std::map<VariableId, VariableId> renamed;
  for (std::size_t i = 0; i < string.size(); ++i) {
    if (i % arity == 0) query.atoms.push_back({relation});
    const auto [entry, added] = renamed.try_emplace(string[i]);
    if (added) entry->second = query.variables.add(standard_variable_name(query.variables.size()));
    query.atoms.back().terms.emplace_back(entry->second);
  }
  return query;
}

/// Counts the partitions that a permutation of the positions fixes. In such a partition the first
/// cycle, with some others, is dealt round d classes, where d divides each of their lengths; and
/// each of those others can start in any of the d.
class FixedPartitions {
 public:
  /// At each length, the number of cycles.
  using Cycles = std::array<std::size_t, AtomSpace::max_atom_count + 1>;

  std::uint64_t count(Cycles cycles) {
    const auto first = std::ranges::find_if(cycles, [](std::size_t number) { return number > 0; });
    if (first == cycles.end()) return 1;
    const auto [entry, added] = known_.try_emplace(cycles, 0);
    if (!added) return entry->second;
    const auto length = static_cast<std::size_t>(first - cycles.begin());
    --*first;
    for (std::size_t d = 1; d <= length; ++d) {
      if (length % d == 0) entry->second += with_companions(cycles, d, d);
    }
    return entry->second;
  }

 private:
  /// Chooses the other cycles among those of `length` and of greater multiples of d.
  std::uint64_t with_companions(Cycles cycles, std::size_t d, std::size_t length) {
    if (length >= cycles.size()) return count(cycles);
    const std::size_t available = cycles[length];
    std::uint64_t total = 0;
    std::uint64_t ways = 1;
    for (std::size_t taken = 0; taken <= available; ++taken) {
      cycles[length] = available - taken;
      total += ways * with_companions(cycles, d, length + d);
      ways = ways * (available - taken) / (taken + 1) * d;
    }
    return total;
  }

  std::map<Cycles, std::uint64_t> known_;
};

/// A part leaves so many positions open.
constexpr std::size_t open_positions = 2;

}  // namespace

AtomSpace::AtomSpace(std::size_t atom_count, std::size_t arity, std::size_t key_length)
    : atom_count_(atom_count), arity_(arity), key_length_(key_length) {
  if (atom_count < 1 || atom_count > max_atom_count) {
    throw InputError(fmt::format("the number of atoms must be from 1 to {}, not {}", max_atom_count,
                                 atom_count));
  }
  if (arity < 1 || arity > max_positions / atom_count) {
    throw InputError(fmt::format("with {} atoms the arity must be from 1 to {}, not {}", atom_count,
                                 max_positions / atom_count, arity));
  }
  if (key_length > arity) {
    throw InputError(fmt::format("a key of length {} does not fit arity {}", key_length, arity));
  }
}

std::uint64_t AtomSpace::size() const {
  FixedPartitions fixed;
  std::uint64_t total = 0;
  std::uint64_t order_count = 0;
  all_orders(atom_count_, [&](const AtomOrder& order) {
    FixedPartitions::Cycles cycles{};
    std::array<bool, max_atom_count> seen{};
    for (std::size_t first = 0; first < atom_count_; ++first) {
      std::size_t length = 0;
      for (std::size_t atom = first; !seen[atom]; atom = order[atom], ++length) seen[atom] = true;
      if (length > 0) cycles[length] += arity_;
    }
    total += fixed.count(cycles);
    ++order_count;
    return true;
  });
  return total / order_count;
}

std::size_t AtomSpace::part_count() const {
  const std::size_t positions = atom_count_ * arity_;
  return completions[positions - std::min(positions, open_positions)][0];
}

void AtomSpace::for_each_in_part(std::size_t part, const Visit& visit) const {
  std::vector<VariableId> string(atom_count_ * arity_);
  const std::size_t fixed = string.size() - std::min(string.size(), open_positions);
  const auto complete = [&](const auto& self, std::size_t position, std::size_t used) -> void {
    if (position == string.size()) {
      if (is_least_order(string, arity_)) visit(query_of_string(string, arity_, key_length_));
      return;
    }
    for (std::size_t variable = 0; variable <= used; ++variable) {
      string[position] = to_id<VariableId>(variable);
      self(self, position + 1, std::max(used, variable + 1));
    }
  };
  complete(complete, fixed, unrank_partition(part, std::span(string).first(fixed)));
}

void AtomSpace::for_each(const Visit& visit) const {
  for (std::size_t part = 0; part < part_count(); ++part) for_each_in_part(part, visit);
}

Query AtomSpace::random_query(Random& random) const {
  std::vector<VariableId> string(atom_count_ * arity_);
  unrank_partition(random.below(completions[string.size()][0]), string);
  return query_of_string(string, arity_, key_length_);
}

bool is_minimal_and_connected(const Query& query) {
  if (connected_parts(query).size() > 1) return false;
  const std::optional<MinimalQuery> minimal = minimised(query);
  return minimal && minimal->query.atoms.size() == query.atoms.size();
}

}  // namespace certus
