#include "verifier/campaign/query_selection.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "solver/dichotomy/classes/syntactic_class.hpp"
#include "solver/dichotomy/tripaths/tripath_search.hpp"

namespace certus {

QuerySelection::QuerySelection(QueryRange range, std::uint64_t seed, const Claim& claim,
                               const Budget& budget)
    : range_(std::move(range)) {
  for (std::size_t arity = range_.min_arity; arity <= range_.max_arity; ++arity) {
    for (std::size_t length = 0; length <= arity; ++length) {
      if (range_.key_length.value_or(length) == length) signatures_.push_back({arity, length});
    }
  }
  if (signatures_.empty()) throw InputError("no signature has this arity and key length");
  if (range_.sample_size) draw_sample(Random(seed), claim, budget);
}

/// Some classes hold one query in a thousand, so queries are drawn until each class has its share,
/// or none of those that lack it has gained a query for long. Those with more make up the rest.
void QuerySelection::draw_sample(Random random, const Claim& claim, const Budget& budget) {
  constexpr std::uint64_t patience = 10'000;
  const std::uint64_t wanted = *range_.sample_size;
  std::map<QueryClass, std::vector<TwoAtomQuery>> drawn;
  for (const QueryClass listed : two_atom_classes) {
    if (wants(listed)) drawn[listed];
  }
  const std::uint64_t share = (wanted + drawn.size() - 1) / drawn.size();
  const auto has_share = [&](const auto& entry) { return entry.second.size() >= share; };
  std::set<std::tuple<std::size_t, std::vector<VariableId>, std::vector<VariableId>>> seen;
  TripathSearch search(budget);
  std::uint64_t kept = 0;
  for (std::uint64_t idle = 0; idle < patience && !std::ranges::all_of(drawn, has_share); ++idle) {
    budget.check();
    budget.report("drawing queries", std::min(kept, wanted), wanted);
    const auto [arity, length] = random.pick(signatures_);
    const TwoAtomQuery query = length > 0 && length < arity && random.chance(0.7)
                                   ? random_two_way_determined_query(arity, length, random)
                                   : random_query(arity, length, random);
    const TwoAtomQuery swapped = make_two_atom_query(length, query.b, query.a);
    if (!may_want(query) || seen.contains({length, swapped.a, swapped.b}) ||
        !seen.emplace(length, query.a, query.b).second || !claim.applies_to(to_query(query))) {
      continue;
    }
    const auto bucket = drawn.find(search.class_of(query));
    if (bucket == drawn.end() || bucket->second.size() == wanted) continue;
    if (!has_share(*bucket) || kept < wanted) idle = 0;
    bucket->second.push_back(query);
    ++kept;
  }
  for (std::size_t turn = 0; sample_.size() < std::min(kept, wanted); ++turn) {
    // The rare classes come last in the enum, and first here.
    for (auto bucket = drawn.rbegin(); bucket != drawn.rend() && sample_.size() < wanted;
         ++bucket) {
      if (turn < bucket->second.size()) sample_.push_back(bucket->second[turn]);
    }
  }
}

std::uint64_t QuerySelection::size() const {
  if (range_.sample_size) return sample_.size();
  std::uint64_t total = 0;
  for (const Shape& shape : signatures_) total += QuerySpace(shape.arity, shape.key_length).size();
  return total;
}

void QuerySelection::for_each(const QuerySpace::Visit& visit) const {
  if (range_.sample_size) {
    std::ranges::for_each(sample_, visit);
    return;
  }
  for (const Shape& shape : signatures_) QuerySpace(shape.arity, shape.key_length).for_each(visit);
}

bool QuerySelection::may_want(const TwoAtomQuery& query) const {
  if (const auto found = syntactic_class(syntactic_case(query))) return wants(*found);
  return wants(QueryClass::no_tripath) || wants(QueryClass::triangle_only) ||
         wants(QueryClass::fork_tripath);
}

bool QuerySelection::wants(QueryClass query_class) const {
  return range_.classes.empty() || query_class == QueryClass::unknown ||
         std::ranges::count(range_.classes, query_class) > 0;
}

}  // namespace certus
