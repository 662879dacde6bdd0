#include <fmt/format.h>

#include "solver/base/parallel.hpp"
#include "solver/base/random.hpp"
#include "tests/ranges/support.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test {
namespace {

/// The weight of the edges whose ends have one colour: its range is as hard as a maximum cut.
Instance coloured_graph(std::size_t vertices, std::size_t edges, const std::string& aggregates) {
  Random random(vertices);
  std::string colours = "v,colour\n";
  for (std::size_t v = 0; v < vertices; ++v) {
    colours += fmt::format("{0},red\n{0},blue\n", v);
    if (v % 5 == 0) colours += fmt::format("{0},c{0}\n{0},d{0}\n", v);
  }
  std::string links = "a,b,w\n";
  for (std::size_t i = 0; i < edges; ++i) {
    const std::uint64_t a = random.below(vertices);
    const std::uint64_t b = (a + random.between(1, vertices - 1)) % vertices;
    links += fmt::format("{},{},{}.5\n", a, b, static_cast<int>(random.below(12)) - 3);
  }
  const Workspace workspace;
  LoadOptions options;
  options.schema.add_key("colours=v");
  options.prune = false;
  return load_aggregate(
      "SELECT " + aggregates +
          " FROM edges, colours x, colours y"
          " WHERE x.v = a AND y.v = b AND x.colour = y.colour",
      {workspace.write("colours.csv", colours), workspace.write("edges.csv", links)}, options);
}

std::vector<std::string> split_at(const std::string& text, char separator) {
  std::vector<std::string> parts;
  std::istringstream in(text);
  for (std::string part; std::getline(in, part, separator);) parts.push_back(part);
  return parts;
}

double number_in(const SpelledValue& value) { return std::stod(value.value()); }

/// A copy of the certificate with one statement dropped, doubled, or changed in one number.
std::string damaged_copy(std::vector<std::string> lines, Random& random) {
  const std::size_t at = random.between(3, lines.size() - 2);
  std::vector<std::string> words = split_at(lines[at], ' ');
  const std::size_t word = random.below(words.size());
  if (word == 0) {
    lines[at] = random.chance(0.5) ? "#" : lines[at] + '\n' + lines[at];
  } else {
    words[word] = random.chance(0.3) ? "" : std::to_string(random.between(1, 20));
    lines[at] = fmt::format("{}", fmt::join(words, " "));
  }
  return fmt::format("{}\n", fmt::join(lines, "\n"));
}

}  // namespace

TEST_CASE("methods and threads agree on a hard range, and each proves it", "[ranges]") {
  const Instance instance = coloured_graph(22, 50, "sum(w), count(DISTINCT w), min(w), max(w)");
  std::vector<std::vector<SpelledValue>> results;
  for (const std::size_t entries : {1 << 20, 16, 0}) {
    const RangeOptions options = with_tables_of(entries);
    const RangeSet found = ranges_of(instance, options);
    CHECK((found.methods.searched > 0) == (entries < 100));
    const std::string certificate = certificate_of(instance, found, options);
    CHECK(check_ranges_text(certificate, instance).claim == "ranges");
    set_job_count(1);
    CHECK(certificate_of(instance, ranges_of(instance, options), options) == certificate);
    set_job_count(0);
    auto& ends = results.emplace_back();
    for (const AggregateRange& range : found.groups.at(0).ranges) {
      ends.insert(ends.end(), {range.low.bound, range.high.bound});
    }
    CHECK(ends == results.front());
  }
}

TEST_CASE("a proof may shift weights by digits that only the rows in no conflict have",
          "[ranges]") {
  const Workspace workspace;
  std::string colours = "v,colour,w\n0,grey,0.01\n";
  for (int v = 1; v < 6; ++v) colours += fmt::format("{0},red,{0}\n{0},blue,1\n", v);
  LoadOptions reading;
  reading.schema.add_key("v");
  const Instance instance = load_aggregate(
      "SELECT sum(a.w) FROM colours a, colours b WHERE a.v <= b.v AND a.colour = b.colour",
      {workspace.write("colours.csv", colours)}, reading);
  const RangeOptions options = with_tables_of(8);
  const std::string certificate = certificate_of(instance, ranges_of(instance, options), options);
  CHECK_THAT(certificate, has_text("\nshift "));
  CHECK(check_ranges_text(certificate, instance).claim == "ranges");
}

TEST_CASE("at a limit the bounds enclose the range, and check claims no more", "[ranges]") {
  const Instance instance = coloured_graph(22, 50, "sum(w), min(w)");
  const RangeSet exact = ranges_of(instance, {});
  RangeOptions options = with_tables_of(16);
  SECTION("no time") { options.budget.deadline = Clock::now(); }
  SECTION("no memory") { options.budget.memory_bytes = 2000; }
  SECTION("no search") { options.use_maxsat = false; }
  const RangeSet found = ranges_of(instance, options);
  REQUIRE(!found.groups.at(0).is_decided());
  CHECK(!found.reason.empty());
  const AggregateRange& range = found.groups[0].ranges[0];
  const double low = number_in(exact.groups[0].ranges[0].low.bound);
  const double high = number_in(exact.groups[0].ranges[0].high.bound);
  CHECK((number_in(range.low.bound) <= low && low <= number_in(range.low.attained)));
  CHECK((number_in(range.high.attained) <= high && high <= number_in(range.high.bound)));

  const Established established =
      check_ranges_text(certificate_of(instance, found, options), instance);
  CHECK(established.claim == "partial-ranges");
  CHECK(established.summary.find("not proved that none does better") != std::string::npos);
}

TEST_CASE("no damage to a proof makes check accept a range that is too narrow", "[ranges]") {
  const Instance instance = coloured_graph(9, 20, GENERATE("sum(w)", "min(w)", "max(w)"));
  const RangeOptions options = with_tables_of(GENERATE(1 << 20, 16, 0));
  RangeOptions hasty = options;
  hasty.budget.deadline = Clock::now();
  const RangeSet guessed = ranges_of(instance, hasty);
  RangeSet found = ranges_of(instance, options);

  // A true repair that is not the best, and the true proof: only the claim is false.
  const bool is_high = instance.query.question->aggregates[0].function == AggregateFunction::min;
  const auto side = is_high ? &AggregateRange::high : &AggregateRange::low;
  RangeEnd& end = found.groups.at(0).ranges.at(0).*side;
  const RangeEnd& worse = guessed.groups.at(0).ranges.at(0).*side;
  REQUIRE(worse.attained != end.attained);
  end.bound = end.attained = worse.attained;
  const auto refusal = [&] {
    return check_ranges_text(certificate_of(instance, found, options), instance);
  };
  CHECK_THROWS_WITH(refusal(), has_text("this repair gives"));
  end.evidence->kept = worse.evidence->kept;
  CHECK_THROWS_AS(refusal(), InvalidCertificate);

  const auto lines = split_at(certificate_of(instance, found, options), '\n');
  Random random(1);
  for (int round = 0; round < 60; ++round) {
    const std::string text = damaged_copy(lines, random);
    try {
      const Established established = check_ranges_text(text, instance);
      INFO(text);
      CHECK(established.claim == "partial-ranges");  // the damage widened the bound
    } catch (const InputError&) {
      SUCCEED();
    }
  }
}

}  // namespace certus::test
