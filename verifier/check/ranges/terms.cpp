#include "verifier/check/ranges/terms.hpp"

#include <algorithm>

namespace certus::range_check {
namespace {

/// Whether `part`, with some facts of `whole` from `next` on, is another set of the condition.
bool contains_other(const Condition& condition, const FactSet& whole, FactSet& part,
                    std::size_t next) {
  const auto found = condition.lower_bound(part);
  if (found == condition.end() || found->size() < part.size() ||
      !std::equal(part.begin(), part.end(), found->begin())) {
    return false;
  }
  if (found->size() == part.size()) return part.size() < whole.size();
  for (; next < whole.size(); ++next) {
    part.push_back(whole[next]);
    if (contains_other(condition, whole, part, next + 1)) return true;
    part.pop_back();
  }
  return false;
}

}  // namespace

Condition minimal(const Condition& condition) {
  Condition kept;
  for (const FactSet& set : condition) {
    FactSet part;
    if (!contains_other(condition, set, part, 0)) kept.insert(kept.end(), set);
  }
  return kept;
}

bool holds(const Condition& condition, const Blocks& blocks, const Repair& repair) {
  const auto is_kept = [&](FactId fact) { return repair[blocks.block_of(fact)] == fact; };
  return std::any_of(condition.begin(), condition.end(), [&](const FactSet& set) {
    return std::all_of(set.begin(), set.end(), is_kept);
  });
}

}  // namespace certus::range_check
