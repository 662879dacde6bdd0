#include "verifier/campaign/query_selection.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "solver/dichotomy/atom_space.hpp"
#include "solver/dichotomy/classes/syntactic_class.hpp"
#include "solver/dichotomy/classify.hpp"
#include "solver/dichotomy/tripaths/tripath_search.hpp"
#include "solver/query/atoms/query_text.hpp"

namespace certus {
namespace {

/// How many draws in a row may be in vain.
constexpr std::uint64_t patience = 10'000;

}  // namespace

QuerySelection::QuerySelection(QueryRange range, std::uint64_t seed, const Claim& claim,
                               const Budget& budget)
    : range_(std::move(range)) {
  for (std::size_t arity = range_.min_arity; arity <= range_.max_arity; ++arity) {
    for (std::size_t length = 0; length <= arity; ++length) {
      if (range_.key_length.value_or(length) == length) signatures_.push_back({arity, length});
    }
  }
  if (signatures_.empty()) throw InputError("no signature has this arity and key length");
  if (!range_.sample_size) return;
  if (range_.atom_count == 2) {
    draw_two_atom_sample(Random(seed), claim, budget);
  } else {
    draw_sample(Random(seed), budget);
  }
}

/// Some classes hold one query in a thousand, so queries are drawn until each class has its share,
/// or none of those that lack it has gained a query for long. Those with more make up the rest.
void QuerySelection::draw_two_atom_sample(Random random, const Claim& claim, const Budget& budget) {
  const std::uint64_t wanted = *range_.sample_size;
  std::map<QueryClass, std::vector<TwoAtomQuery>> drawn;
  for (const QueryClass listed : two_atom_classes) {
    if (wants(listed)) drawn[listed];
  }
  if (drawn.empty()) return;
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
      if (turn < bucket->second.size()) sample_.push_back(to_query(bucket->second[turn]));
    }
  }
}

/// Most random queries minimise or split, and so say nothing new about this many atoms, and an
/// all-key query has no conflicts. They come in only when no others are found.
void QuerySelection::draw_sample(Random random, const Budget& budget) {
  const std::uint64_t wanted = *range_.sample_size;
  std::vector<AtomSpace> spaces;
  for (const Shape& shape : signatures_) {
    spaces.emplace_back(range_.atom_count, shape.arity, shape.key_length);
  }
  std::set<std::string> seen;
  for (const bool must_be_telling : {true, false}) {
    for (std::uint64_t idle = 0; idle < patience && sample_.size() < wanted; ++idle) {
      budget.check();
      budget.report("drawing queries", sample_.size(), wanted);
      Query query = random.pick(spaces).random_query(random);
      const Signature& relation = query.relations.front();
      const bool is_telling =
          relation.key_length < relation.arity && is_minimal_and_connected(query);
      if (is_telling != must_be_telling || !seen.insert(format_query(query)).second) continue;
      if (!range_.classes.empty() &&
          !wants(classify(query, budget, Witness::find, census_effort).query_class)) {
        continue;
      }
      sample_.push_back(std::move(query));
      idle = 0;
    }
  }
  budget.check();
}

std::uint64_t QuerySelection::size() const {
  if (range_.sample_size) return sample_.size();
  std::uint64_t total = 0;
  for (const auto& [arity, key_length] : signatures_) {
    total += range_.atom_count == 2 ? QuerySpace(arity, key_length).size()
                                    : AtomSpace(range_.atom_count, arity, key_length).size();
  }
  return total;
}

void QuerySelection::for_each(const std::function<bool()>& takes_next,
                              const std::function<void(std::optional<Query>)>& visit) const {
  const auto offer = [&](const Query& query) {
    if (takes_next()) visit(query);
  };
  if (range_.sample_size) {
    std::ranges::for_each(sample_, offer);
    return;
  }
  for (const auto& [arity, key_length] : signatures_) {
    if (range_.atom_count != 2) {
      AtomSpace(range_.atom_count, arity, key_length).for_each(offer);
      continue;
    }
    QuerySpace(arity, key_length).for_each([&](const TwoAtomQuery& query) {
      if (takes_next()) visit(may_want(query) ? std::optional(to_query(query)) : std::nullopt);
    });
  }
}

bool QuerySelection::may_want(const TwoAtomQuery& query) const {
  if (const auto found = syntactic_class(syntactic_case(query))) return wants(*found);
  return wants(QueryClass::no_tripath) || wants(QueryClass::triangle_only) ||
         wants(QueryClass::fork_tripath);
}

bool QuerySelection::wants(QueryClass query_class) const {
  // With two atoms, `unknown` is a failure of the classifier that no choice of classes may hide.
  return range_.classes.empty() || (query_class == QueryClass::unknown && range_.atom_count == 2) ||
         std::ranges::count(range_.classes, query_class) > 0;
}

}  // namespace certus
