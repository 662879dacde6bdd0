#include <fmt/core.h>

#include <csignal>
#include <functional>
#include <set>
#include <sstream>

#include "bench/compare/endings.hpp"
#include "bench/compare/html_report.hpp"
#include "bench/compare/results_table.hpp"
#include "bench/compare/styles.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/sources/loader/load.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace certus::compare {
namespace {

using test::has_text;
using Numbers = std::vector<std::uint64_t>;
using Script = std::function<Measurement(const Subject&, const std::string& contender)>;

class ScriptedRunner : public Runner {
 public:
  explicit ScriptedRunner(Script script, Answer expected = Answer::unknown)
      : script_(std::move(script)), expected_(expected) {}

  Prepared prepare(const Series& /*series*/, const Subject& subject) override {
    subject_ = subject;
    ++prepared;
    return {.query = "R(x | y), R(y | z)", .expected = expected_, .facts = 10};
  }
  Measurement measure(const Prepared& /*instance*/, const Contender& contender,
                      const Limits& /*limits*/) override {
    return script_(subject_, contender.name());
  }

  std::size_t prepared = 0;

 private:
  Script script_;
  Answer expected_;
  Subject subject_;
};

Measurement ending(Status status, double seconds = 0.5) {
  return {.status = status, .seconds = seconds, .cpu_seconds = 0.25, .peak_bytes = 8 << 20};
}

Measurement saying(Answer answer, double seconds = 0.5) {
  Measurement run = ending(Status::answered, seconds);
  run.answer = answer;
  return run;
}

Measurement listing(AnswerCounts counts) {
  Measurement run = ending(counts.undecided > 0 ? Status::inconclusive : Status::answered);
  run.answers = counts;
  return run;
}

Plan pigeon_plan(const std::string& sizes, const Numbers& seeds = {1}) {
  return {.series = {family_series("pigeons", sizes, seeds)},
          .contenders = parse_contenders("sat,cert", "2,3")};
}

/// The faults when sat, cert-2 and cert-3 end like this on one instance.
std::string faults_of(const std::vector<Measurement>& runs, Answer expected = Answer::unknown) {
  std::size_t next = 0;
  ScriptedRunner runner([&](auto&&...) { return runs.at(next++); }, expected);
  std::string text;
  for (const RunFault& fault : cross_check(run_comparison(pigeon_plan("4"), runner))) {
    text += fault.description;
  }
  return text;
}

/// cert-k proves the sizes up to k + 2, and sat times out from size 6.
Measurement like_pigeons(const Subject& subject, const std::string& contender) {
  if (contender == "sat") {
    return *subject.size < 6 ? saying(Answer::certain) : ending(Status::timeout, 10);
  }
  const std::uint64_t reach = contender == "cert-2" ? 4 : 5;
  return *subject.size <= reach ? saying(Answer::certain) : ending(Status::inconclusive);
}

TEST_CASE("lists of sizes take ranges and steps", "[compare]") {
  CHECK(parse_numbers("6, 4..6", "--sizes", 1) == Numbers{4, 5, 6});
  CHECK(parse_numbers("10..35+10,3..300x10", "--sizes", 1) == Numbers{3, 10, 20, 30, 300});
  CHECK(parse_numbers("1..18446744073709551615x2", "--sizes", 1).size() == 64);
  for (const char* bad :
       {"", "0", "4,", "5..4", "1..9x1", "1..9+0", "1e3", "-1", "4..", "1..9999"}) {
    CAPTURE(bad);
    CHECK_THROWS_WITH(parse_numbers(bad, "--sizes", 1), has_text("--sizes"));
  }
}

TEST_CASE("contenders and families are read from their lists", "[compare]") {
  std::string names;
  for (const Contender& one : parse_contenders("sat-plain,cert,sat,sat", "auto,3,2..3")) {
    names += one.name() + " ";
  }
  CHECK(names == "sat-plain cert-2 cert-3 cert sat ");
  CHECK_THROWS_AS(parse_contenders("sat", "2"), InputError);
  CHECK_THROWS_AS(parse_contenders("fast", {}), InputError);

  const Series series = family_series("hard:sizes=4,6:formula=parity", "9", Numbers{1, 2});
  CHECK(series.generator == std::vector<std::string>{"hard", "--formula=parity"});
  REQUIRE(series.subjects.size() == 4);
  CHECK(series.subjects[3].name == "hard:formula=parity 6 seed 2");
  for (const char* bad : {"doves", "hard:output=x", "hard:formula", "pigeons:formula=parity"}) {
    CHECK_THROWS_AS(family_series(bad, {}, Numbers{1}), InputError);
  }
}

TEST_CASE("the cross-check finds each kind of contradiction", "[compare]") {
  const Measurement yes = saying(Answer::certain);
  const Measurement no = saying(Answer::not_certain);
  const Measurement open = ending(Status::inconclusive);
  const Measurement late = ending(Status::timeout);
  CHECK(faults_of({yes, open, yes}, Answer::certain).empty());
  CHECK(faults_of({no, open, late}).empty());
  CHECK(faults_of({late, yes, late}).empty());
  CHECK(faults_of({no, open, yes}) == "cert-3 says certain, but sat says not-certain");
  CHECK(faults_of({yes, yes, open}) == "cert-2 says certain, but cert-3 is inconclusive");
  CHECK_THAT(faults_of({no, open, open}, Answer::certain), has_text("certain by construction"));
  CHECK_THAT(faults_of({yes, ending(Status::crashed), yes}), has_text("cert-2 crashed"));

  const Measurement five = listing({5, 0, 1});
  CHECK(faults_of({five, listing({3, 2, 7}), five}).empty());
  CHECK_THAT(faults_of({five, five, listing({5, 0, 2})}), has_text("they differ"));
  CHECK_THAT(faults_of({five, listing({3, 1, 7}), five}), has_text("3 to 4 answers"));
  CHECK_THAT(faults_of({five, listing({6, 1, 7}), five}), has_text("6 to 7 answers"));
}

TEST_CASE("a contender leaves a family once every seed of a size reaches a limit", "[compare]") {
  Plan plan = pigeon_plan("4..7", {1, 2});
  plan.repeats = 3;
  ScriptedRunner runner([](const Subject& subject, const std::string&) {
    const bool is_slow = subject.size >= 6U || subject.seed == 1U;
    return is_slow ? ending(Status::timeout) : saying(Answer::certain);
  });
  const Results results = run_comparison(plan, runner);
  REQUIRE(results.trials.size() == 8);
  CHECK(runner.prepared == 6);
  CHECK(results.trials[2].runs[0].size() == 1);
  CHECK(results.trials[3].runs[0].size() == 3);
  CHECK(results.trials[5].runs[0][0].status == Status::timeout);
  CHECK(results.trials[6].runs[0][0].status == Status::skipped);
  plan.run_all = true;
  CHECK(run_comparison(plan, runner).trials[6].runs[0][0].status == Status::timeout);
}

TEST_CASE("an interrupted comparison keeps its complete instances", "[compare]") {
  Budget budget;
  ScriptedRunner runner([&](const Subject& subject, const std::string&) {
    if (subject.size == 6U) budget = budget.within(0);
    return saying(Answer::certain);
  });
  const Results results = run_comparison(pigeon_plan("4..9"), runner, budget);
  CHECK(results.interrupted);
  CHECK(results.trials.size() == 2);
}

TEST_CASE("the median counts an unfinished run as the slowest", "[compare]") {
  const std::vector runs{saying(Answer::certain, 3), ending(Status::memory_out, 0.1),
                         saying(Answer::certain, 1)};
  CHECK(median_run(runs, Timing::wall).seconds == 3);
}

TEST_CASE("a child's ending is told apart by its cause", "[compare]") {
  const auto status = [](const ProcessResult& process) {
    return read_measurement(process, {.seconds = 2, .megabytes = 100}).status;
  };
  const auto unknown = [](const char* reason, bool is_limit) {
    return ProcessResult{
        .status = 3,
        .out = fmt::format(R"({{"answer":"unknown","reason":"{}","limit_reached":{}}})", reason,
                           is_limit)};
  };
  const std::string certain = R"({"answer":"certain"})";
  CHECK(status({.out = certain}) == Status::answered);
  CHECK(status({.out = certain, .seconds = 2.5}) == Status::timeout);
  CHECK(status({.out = certain, .peak_memory_bytes = 101 << 20}) == Status::memory_out);
  CHECK(status(unknown("Cert_2 does not derive the empty set", false)) == Status::inconclusive);
  CHECK(status(unknown(Budget::expiry_reason(), true)) == Status::timeout);
  CHECK(status(unknown("out of memory", true)) == Status::memory_out);
  CHECK(status(unknown("too many repairs", true)) == Status::gave_up);
  CHECK(status({.status = 128 + SIGKILL, .timed_out = true}) == Status::timeout);
  CHECK(status({.status = 128 + SIGSEGV, .out = certain}) == Status::crashed);
  CHECK(status({.status = 3, .err = "certus: unknown: internal error"}) == Status::crashed);
  CHECK(status({.status = 2, .err = "certus: no"}) == Status::refused);
}

TEST_CASE("the report shows time-outs and where each Cert_k stops", "[compare]") {
  ScriptedRunner runner(like_pigeons, Answer::certain);
  const Results results = run_comparison(pigeon_plan("4..7"), runner);
  const Summary summary = summarise(results, Timing::wall);
  REQUIRE(summary.reaches.size() == 2);
  CHECK(summary.reaches[1].text(results.plan) ==
        "proves 2 of 4, up to size 5; first fails at size 6 (inconclusive)");
  CHECK(summary.scores[0].seconds.size() == 2);
  CHECK(summary.cross_checked == 2);

  const auto plots = draw_plots(results, summary);
  REQUIRE(plots.size() == 4);
  CHECK(plots[1].file_name == "time-pigeons.svg");
  CHECK_THAT(plots[1].svg, has_text("sat on size 6: timeout") && has_text("time-out at 10 s") &&
                               !has_text("sat on size 7"));
  const std::string html = html_report(results, summary, plots, {});
  for (const Plot& plot : plots) {
    CHECK_THAT(plot.svg, !has_text("nan") && !has_text("inf"));
    CHECK_THAT(html, has_text(plot.svg));
  }
}

TEST_CASE("PAR-2 ranks many slow answers above one quick answer", "[compare]") {
  ScriptedRunner runner([](const Subject& subject, const std::string& contender) {
    if (contender == "sat") return saying(Answer::certain, 3);
    if (subject.size == 4U) return saying(Answer::certain, 0.5);
    return ending(contender == "cert-2" ? Status::inconclusive : Status::timeout, 0.1);
  });
  const Summary summary = summarise(run_comparison(pigeon_plan("4..7"), runner), Timing::wall);
  CHECK(summary.scores[0].par2_seconds == 3);
  // The limit is 10 s. A skipped size costs as much as a time-out.
  CHECK(summary.scores[1].par2_seconds == (0.5 + 3 * 20) / 4);
  CHECK(summary.scores[2].par2_seconds == (0.5 + 3 * 20) / 4);
}

TEST_CASE("a contender has its own colour, whatever runs beside it", "[compare]") {
  const auto all = parse_contenders(
      "auto,sat,sat-plain,cert,combined,matching,enumerate,dimacs:true,exec:true", "1..4,auto");
  std::set<std::string_view> own_colours;
  for (std::size_t c = 0; c < all.size(); ++c) {
    CHECK(style_of(all, c).colour == style_of({&all[c], 1}, 0).colour);
    if (all[c].kind == Contender::Kind::certus) own_colours.insert(style_of(all, c).colour);
  }
  CHECK(own_colours.size() == all.size() - 2);
  CHECK(style_of(all, all.size() - 1) != style_of(all, all.size() - 2));
}

TEST_CASE("sizes within a decade get a linear axis, and pgfplots no title", "[compare]") {
  ScriptedRunner runner(like_pigeons, Answer::certain);
  const auto time_plot = [&](const char* sizes) {
    const Results results = run_comparison(pigeon_plan(sizes), runner);
    return draw_plots(results, summarise(results, Timing::wall)).at(1);
  };
  const Plot small = time_plot("4..9");
  CHECK_THAT(small.svg, has_text(">8</text>") && !has_text(">0</text>"));
  CHECK_THAT(small.pgfplots,
             !has_text("xmode=log") && !has_text("title") && has_text("{ (4,0.5) (5,0.5) }") &&
                 has_text("mark=x, mark size=3pt, forget plot] coordinates { (6,10) }"));
  CHECK_THAT(time_plot("4,40").pgfplots, has_text("xmode=log"));
}

TEST_CASE("version 1 of the results is still what is written", "[compare]") {
  ScriptedRunner runner(like_pigeons, Answer::certain);
  std::ostringstream table;
  write_results_table(table, run_comparison(pigeon_plan("4..7"), runner));
  const std::vector fixture{test::source_path("tests/fixtures/compare/results-v1.csv")};
  CHECK(table.str() == test::read_file(fixture[0]));
  const Query query = parse_query("r(instance: i, contender: c | format_version: v, status: s)");
  CHECK(load_instance({query}, fixture).database.blocks().fact_count() == 12);
}

TEST_CASE("compare runs a family and writes its report", "[compare]") {
  const test::Workspace space;
  const auto result = space.certus({"compare", "-f", "pigeons", "--sizes", "4,5", "-a",
                                    "sat-plain,cert,matching", "-k", "3", "-o", "out"});
  CAPTURE(result.err);
  REQUIRE(result.status == 0);
  CHECK_THAT(result.out, has_text("cert-3 proves 1 of 2, up to size 4") && has_text("2 of 2."));
  CHECK_THAT(space.read("out/results.csv"), has_text(",36,certain,matching,matching,,1,answered,"));
  for (const std::string plot : {"cactus", "time-pigeons", "memory-pigeons", "cert-pigeons"}) {
    CHECK_THAT(space.read("out/report.html"), has_text(space.read("out/" + plot + ".svg")));
  }
}

TEST_CASE("compare enforces its limits", "[compare]") {
  const test::Workspace space;
  const auto table_with = [&](const char* size, const char* flag, const char* value) {
    CHECK(space.certus({"compare", "-fpigeons", "--sizes", size, "-asat", flag, value, "-o", "."})
              .status == 0);
    return space.read("results.csv");
  };
  CHECK_THAT(table_with("30,31", "--timeout", "0.05"),
             has_text(",timeout,") && has_text(",skipped,"));
  CHECK_THAT(table_with("4", "--memory", "1"), has_text(",memory-out,"));
}

TEST_CASE("compare keeps the user's text as text", "[compare]") {
  const test::Workspace space;
  const std::string name = "=<img src='x'>.csv";
  space.write("t.csv", "k,v\n1,a\n1,b\n2,<b>\n");
  space.write(name.substr(1), "k,v\n1,a\n");
  space.write("@sum.csv", "k,v\n1,a\n");
  const auto result =
      space.certus({"compare", "-q", "q(x) :- R(x | '<b>')", "t.csv", "R" + name, "@sum.csv", "-a",
                    "auto,sat,matching", "--null", "", "-o", "out"});
  CAPTURE(result.err);
  REQUIRE(result.status == 0);
  CHECK_THAT(space.read("out/report.html"), has_text("&#60;img src=&#39;x") &&
                                                has_text("1 answer<") && !has_text("<img") &&
                                                !has_text("<b>"));
  CHECK_THAT(space.read("out/results.csv"), has_text(",'@sum.csv,") && has_text(",refused,"));
}

TEST_CASE("compare exits with 1 on a planted disagreement", "[compare]") {
  const test::Workspace space;
  space.write("d.cqa", "");
  const std::string liar = space.write("liar", R"(#!/bin/sh
case "$*" in *=sat*) echo '{"answer":"certain"}';; *) echo '{"answer":"not-certain"}';; esac
)");
  std::filesystem::permissions(liar, std::filesystem::perms::owner_all);
  const auto result = space.certus(
      {"compare", "d.cqa", "-a", "sat,auto", "--program", liar, "--json", "-o", "out"});
  CHECK(result.status == 1);
  const std::string description = "sat says certain, but auto says not-certain";
  CHECK_THAT(result.out, has_text(description));
  CHECK_THAT(space.read("out/report.html"), has_text(description));
}

TEST_CASE("compare refuses bad input, and spares its inputs", "[compare]") {
  const test::Workspace space;
  space.write("bad.cqa", "q() :- R(x | y).\nR(a | b\n");
  space.write("results.csv", "k,v\n1,a\n");
  const auto error_of = [&](std::vector<std::string> words) {
    words.insert(words.begin(), {"compare", "-o", ".", "-a", "sat"});
    const auto result = space.certus(words);
    CHECK(result.status == 2);
    return result.err;
  };
  CHECK_THAT(error_of({"bad.cqa"}), has_text("bad.cqa:2"));
  CHECK_THAT(error_of({"absent.cqa"}), has_text("absent.cqa"));
  CHECK_THAT(error_of({"-"}), has_text("regular file"));
  CHECK_THAT(error_of({"-f", "pigeons:sizes=2"}), has_text("from 4"));
  CHECK_THAT(error_of({"-q", "R(x | y)", "results.csv"}), has_text("results.csv"));
  CHECK(space.read("results.csv") == "k,v\n1,a\n");
}

}  // namespace
}  // namespace certus::compare
