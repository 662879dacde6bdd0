#include "verifier/census/census.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "solver/base/parallel.hpp"
#include "solver/base/stage.hpp"
#include "solver/dichotomy/atom_space.hpp"
#include "solver/dichotomy/classes/minimal_query.hpp"
#include "solver/dichotomy/query_space.hpp"
#include "solver/dichotomy/tripaths/tripath_search.hpp"

namespace certus {
namespace {

struct CensusPart {
  /// `query()` is called only if the query is listed.
  template <class GetQuery>
  void count(std::size_t column, const CensusListing& listing, const GetQuery& query) {
    ++row.counts.at(column);
    const auto listed = std::ranges::find(listing.columns, column, &CensusColumn::index);
    if (listed != listing.columns.end()) listing.describe(query(), listed->name, text);
  }

  CensusRow row;
  std::string text;
};

CensusPart classify_part(const QuerySpace& space, std::size_t part, const Budget& budget,
                         const CensusListing& listing) {
  CensusPart result;
  TripathSearch search(budget);
  space.for_each_in_part(part, [&](const TwoAtomQuery& query) {
    QueryClass query_class = QueryClass::unknown;
    try {
      query_class = search.class_of(query);
    } catch (const LimitReached&) {
      if (budget.expired()) throw;
    }
    result.count(static_cast<std::size_t>(query_class), listing, [&] { return to_query(query); });
  });
  return result;
}

/// Nothing if memory ran out.
std::optional<CensusGroup> group_of(const Query& query, const Budget& budget,
                                    std::uint64_t effort) {
  if (minimised(query, budget).value().query.atoms.size() < query.atoms.size())
    return CensusGroup::minimises;
  if (connected_parts(query).size() > 1) return CensusGroup::splits;
  const Classification found = classify(query, budget, Witness::find, effort);
  if (found.complexity == Complexity::ptime) return CensusGroup::ptime;
  if (found.complexity == Complexity::conp_complete) return CensusGroup::hard;
  budget.check();
  return found.search ? std::optional(CensusGroup::open) : std::nullopt;
}

CensusPart classify_part(const AtomSpace& space, std::size_t part, Budget budget,
                         std::uint64_t effort, const CensusListing& listing) {
  const HiddenStages hidden;
  budget.progress = nullptr;
  CensusPart result;
  space.for_each_in_part(part, [&](const Query& query) {
    const std::optional<CensusGroup> group = group_of(query, budget, effort);
    result.count(group ? static_cast<std::size_t>(*group) : CensusRow::unknown_column, listing,
                 [&] { return query; });
  });
  return result;
}

}  // namespace

std::uint64_t CensusRow::total() const {
  return std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
}

void CensusRow::add(const CensusRow& other) {
  for (std::size_t i = 0; i < counts.size(); ++i) counts[i] += other.counts[i];
}

std::vector<CensusColumn> CensusScope::columns() const {
  std::vector<CensusColumn> columns;
  if (atom_count == 2) {
    for (const QueryClass each : two_atom_classes)
      columns.push_back({columns.size(), to_text(each)});
  } else {
    for (const char* name : {"minimises", "splits", "ptime", "hard", "open"})
      columns.push_back({columns.size(), name});
  }
  columns.push_back({CensusRow::unknown_column, to_text(QueryClass::unknown)});
  return columns;
}

std::uint64_t CensusScope::query_count(std::size_t arity) const {
  return AtomSpace(atom_count, arity, 0).size();
}

CensusRow take_census(std::size_t arity, std::size_t key_length, Shard shard, const Budget& budget,
                      const CensusScope& scope, const CensusListing& listing) {
  Stage stage("census");
  const QuerySpace pairs(arity, key_length);
  const AtomSpace space(scope.atom_count, arity, key_length);
  const bool of_pairs = scope.atom_count == 2;
  const std::uint64_t part_count =
      shard.size_within(of_pairs ? pairs.part_count() : space.part_count());
  const std::string title = fmt::format("queries of arity {}, key length {}", arity, key_length);
  // The size of a shard is known only when it has been counted.
  const std::uint64_t expected = shard.count == 1 ? space.size() : 0;
  constexpr std::size_t parts_per_job = 128;
  CensusRow row{arity, key_length};
  std::vector<CensusPart> batch;
  for (std::uint64_t first = 0; first < part_count; first += batch.size()) {
    batch.resize(std::min<std::uint64_t>(parts_per_job * job_count(), part_count - first));
    parallel_for(batch.size(), [&](std::size_t i) {
      budget.check();
      const std::size_t part = shard.item(first + i);
      batch[i] = of_pairs ? classify_part(pairs, part, budget, listing)
                          : classify_part(space, part, budget, scope.effort, listing);
    });
    for (const CensusPart& part : batch) {
      row.add(part.row);
      if (!part.text.empty()) listing.write(part.text);
    }
    budget.report(title, row.total(), expected);
  }
  stage.note("{} {}", row.total(), title);
  return row;
}

}  // namespace certus
