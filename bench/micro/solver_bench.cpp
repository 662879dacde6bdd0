// The stages of `solve` one by one, and Cert_k beside the transcription of its definition.

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <sstream>

#include "reductions/families/family.hpp"
#include "solver/conflicts/join.hpp"
#include "solver/plan/answers/answers.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/sat/encode.hpp"
#include "solver/sources/facts/cqa_writer.hpp"
#include "solver/sources/loader/load.hpp"
#include "tests/reference/literal.hpp"

namespace certus::solver_bench {
namespace {

Instance make(const char* family, std::uint64_t size) {
  const GeneratedInstance made = generate({.family = family, .size = size});
  return {made.query, made.database()};
}

template <class Work>
void measure(benchmark::State& state, const Instance& instance, const Work& work) {
  for ([[maybe_unused]] const auto iteration : state) {
    auto result = work();
    benchmark::DoNotOptimize(result);
  }
  state.SetItemsProcessed(state.iterations() *
                          static_cast<std::int64_t>(instance.database.fact_count()));
}

void loading(benchmark::State& state, const Instance& instance) {
  std::ostringstream text;
  write_cqa(text, instance.query, instance.database);
  measure(state, instance, [&] { return parse_instance(text.view()); });
}

void joining(benchmark::State& state, const Instance& instance) {
  const auto join = [&] { return find_conflicts(instance.query, instance.database); };
  const auto join_with_head = [&] {
    return find_candidates(instance.query, instance.database, {}).conflicts;
  };
  measure(state, instance, [&] { return instance.query.is_boolean() ? join() : join_with_head(); });
}

void encoding(benchmark::State& state, const Instance& instance) {
  const Conflicts conflicts = find_conflicts(instance.query, instance.database);
  measure(state, instance, [&] { return encode(conflicts); });
}

void solving(benchmark::State& state, const Instance& instance, const SolveOptions& options) {
  measure(state, instance, [&] {
    if (solve(instance.query, instance.database, options).answer == Answer::unknown) {
      state.SkipWithError("undecided");
    }
    return 0;
  });
}

void answering(benchmark::State& state, const Instance& instance) {
  measure(state, instance, [&] { return certain_answers(instance.query, instance.database); });
}

// Cert_k proves each of these, and neither simplification nor a smaller k does.

/// D_4 through a triangle-tripath, for k = 3.
Instance lifted_pigeons(std::string_view query) {
  const GeneratedInstance made =
      generate({.family = "pigeons", .query = parse_query(query), .size = 4});
  return {made.query, made.database()};
}

/// For k = 2. Each fact of block 0 forces its way along a chain, to a fact that conflicts with it.
Instance failing_chains() {
  constexpr int length = 30;
  std::string text = "q() :- R(x | y,z), R(u | z,y).\n";
  for (const int chain : {1000, 2000}) {
    text += fmt::format("R(0 | {},o).\n", chain);
    for (int link = chain + 1; link <= chain + length; ++link) {
      text += fmt::format("R({} | o,{}).\n", link, link - 1);
      text += link < chain + length ? fmt::format("R({0} | {0},o).\n", link)
                                    : fmt::format("R({} | o,{}).\n", link, chain);
    }
  }
  return parse_instance(text);
}

void cert(benchmark::State& state, const Instance& instance, std::size_t k) {
  solving(state, instance, {.algorithm = Algorithm::cert, .k = k});
}

void literal_cert(benchmark::State& state, const Instance& instance, std::size_t k) {
  measure(state, instance, [&] {
    if (!test::literal_cert(instance.query, instance.database, k))
      state.SkipWithError("not accepted");
    return 0;
  });
}

constexpr std::uint64_t million = 1'000'000;
constexpr std::string_view triangle_query = "R(x | y,z,z), R(y | z,x,x)";
constexpr std::string_view q7 =
    "R(x1,x2,x3,y1,y1,y2,y3,z1,z2,z3 | z4,z4,z4,z4), R(x3,x1,x2,y3,y1,y1,y2,z2,z3,z4 | "
    "z1,z2,z3,z4)";

BENCHMARK_CAPTURE(loading, triangles, make("triangles", million / 3))->UseRealTime();
BENCHMARK_CAPTURE(joining, triangles, make("triangles", million / 3))->UseRealTime();
BENCHMARK_CAPTURE(joining, tables, make("tables", million))->UseRealTime();
BENCHMARK_CAPTURE(encoding, hub, make("hub", million));
BENCHMARK_CAPTURE(solving, auto_hub, make("hub", million), {})->UseRealTime();
BENCHMARK_CAPTURE(solving, sat_hub, make("hub", million), {Algorithm::sat})->UseRealTime();
BENCHMARK_CAPTURE(solving, auto_pigeons, make("pigeons", 600), {})->UseRealTime();
BENCHMARK_CAPTURE(solving, auto_hard, make("hard", 150), {})->UseRealTime();
BENCHMARK_CAPTURE(answering, tables, make("tables", million))->UseRealTime();
BENCHMARK_CAPTURE(cert, 2_chains, failing_chains(), 2);
BENCHMARK_CAPTURE(literal_cert, 2_chains, failing_chains(), 2);
BENCHMARK_CAPTURE(cert, 3_pigeons, make("pigeons", 4), 3);
BENCHMARK_CAPTURE(literal_cert, 3_pigeons, make("pigeons", 4), 3);
BENCHMARK_CAPTURE(cert, 3_lifted, lifted_pigeons(triangle_query), 3);
BENCHMARK_CAPTURE(literal_cert, 3_lifted, lifted_pigeons(triangle_query), 3);
BENCHMARK_CAPTURE(cert, 3_lifted_q7, lifted_pigeons(q7), 3);
BENCHMARK_CAPTURE(literal_cert, 3_lifted_q7, lifted_pigeons(q7), 3);

}  // namespace
}  // namespace certus::solver_bench
