// Instances a second on one thread, from drawing to the last check.

#include <benchmark/benchmark.h>

#include "solver/query/atoms/query_text.hpp"
#include "verifier/campaign/round.hpp"

namespace certus::campaign_bench {
namespace {

/// Round 0 is left out: it opens with reductions of thousands of facts. Later rounds hold small
/// instances, and one large gadget.
void campaign_rounds(benchmark::State& state, const char* query_text) {
  const Subject subject = certus_subject();
  const Query query = parse_query(query_text);
  ReferenceCert reference;
  const Examiner examiner{subject, reference, {}, {}, query, subject.classify(query)};
  Tally tally;
  std::uint64_t round = 0;
  for ([[maybe_unused]] const auto iteration : state) {
    tally.add(run_round(examiner, 1, ++round, UINT64_MAX).tally, Overlap::same_query);
  }
  if (tally.failed_queries + tally.undecided > 0) state.SkipWithError("an instance did not pass");
  state.SetItemsProcessed(static_cast<std::int64_t>(tally.instances));
  state.counters["nontrivial"] =
      static_cast<double>(tally.nontrivial) / static_cast<double>(tally.instances);
}

BENCHMARK_CAPTURE(campaign_rounds, cert2, "R(x | y), R(y | z)");
BENCHMARK_CAPTURE(campaign_rounds, sjf_hard, "R(x,u | x,v), R(v,y | u,y)");
BENCHMARK_CAPTURE(campaign_rounds, no_tripath, "R(x | y,x), R(y | x,u)");
BENCHMARK_CAPTURE(campaign_rounds, triangle_only, "R(x | y,z), R(z | x,y)");
BENCHMARK_CAPTURE(campaign_rounds, fork_tripath, "R(x,u | x,y), R(u,y | x,z)");

}  // namespace
}  // namespace certus::campaign_bench
