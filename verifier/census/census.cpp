#include "verifier/census/census.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "solver/base/parallel.hpp"
#include "solver/dichotomy/query_space.hpp"
#include "solver/dichotomy/tripaths/tripath_search.hpp"

namespace certus {
namespace {

struct CensusPart {
  CensusRow row;
  std::string text;
};

CensusPart classify_part(const QuerySpace& space, std::size_t part, const Budget& budget,
                         const CensusListing& listing) {
  budget.check();
  CensusPart result;
  TripathSearch search(budget);
  space.for_each_in_part(part, [&](const TwoAtomQuery& query) {
    QueryClass query_class = QueryClass::unknown;
    try {
      query_class = search.class_of(query);
    } catch (const LimitReached&) {
      if (budget.expired()) throw;
    }
    ++result.row[query_class];
    if (listing.describe) listing.describe(query, query_class, result.text);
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

CensusRow take_census(std::size_t arity, std::size_t key_length, Shard shard, const Budget& budget,
                      const CensusListing& listing) {
  const QuerySpace space(arity, key_length);
  const std::uint64_t part_count = shard.size_within(space.part_count());
  const std::string stage = fmt::format("queries of arity {}, key length {}", arity, key_length);
  constexpr std::size_t parts_per_job = 128;
  CensusRow row{arity, key_length};
  std::vector<CensusPart> batch;
  for (std::uint64_t first = 0; first < part_count; first += batch.size()) {
    batch.resize(std::min<std::uint64_t>(parts_per_job * job_count(), part_count - first));
    parallel_for(batch.size(), [&](std::size_t i) {
      batch[i] = classify_part(space, shard.item(first + i), budget, listing);
    });
    for (const CensusPart& part : batch) {
      row.add(part.row);
      if (!part.text.empty()) listing.write(part.text);
    }
    // The size of a shard is known only when it has been counted.
    budget.report(stage, row.total(), shard.count == 1 ? space.size() : 0);
  }
  return row;
}

}  // namespace certus
