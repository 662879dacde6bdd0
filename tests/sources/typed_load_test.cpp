#include <fmt/core.h>

#include <map>
#include <set>

#include "solver/base/parallel.hpp"
#include "solver/plan/answers/answers.hpp"
#include "solver/query/expressions/calendar.hpp"
#include "solver/query/expressions/evaluate.hpp"
#include "solver/query/expressions/values.hpp"
#include "solver/query/lowering/lower.hpp"
#include "solver/sources/columns/column_reader.hpp"
#include "solver/sources/loader/key_violations.hpp"
#include "tests/support/loading.hpp"

namespace certus::test::io {
namespace {

/// An empty cell is NULL.
struct TypedSample {
  Texts header{"k", "l", "n", "d", "s", "day", "at", "b"};
  std::vector<Texts> rows;

  TypedSample(std::size_t count, Random& random) {
    const bool has_giants = random.chance(0.3);
    const Texts small{"0", "1", "2", "3", "-1", "-7", "20", "123456789"};
    const Texts giants{"9223372036854775807", "999999999999999999", "-1000000000000000000"};
    const Texts decimals{"0.5", "0.50", "2", "2.0", "-0.05", "21.5", "3.125", "20"};
    const Texts long_decimals{"0.1000000000000000000001", "12345678901234567890123.5",
                              "0.000000000001", "1e+3"};
    for (std::size_t row = 0; row < count; ++row) {
      const bool is_giant = has_giants && random.chance(0.05);
      Texts cells{std::to_string(random.below(count / 2 + 1) * (has_giants ? 1'000'003 : 1)),
                  random.pick(Texts{"x", "a longer key"}),
                  random.pick(is_giant ? giants : small),
                  random.pick(is_giant ? long_decimals : decimals),
                  random.pick(Texts{"a", "ab", "abc", "b", "2", "t", "a longer text", "é"}),
                  date_text({static_cast<std::int32_t>(random.below(800)) - 400}),
                  timestamp_text({static_cast<std::int64_t>(random.below(9)) * 21'600'000'250}),
                  random.pick(Texts{"true", "false", "TRUE"})};
      for (std::string& cell : cells) {
        if (row > 0 && random.chance(0.08)) cell.clear();
      }
      if (row == 0) cells[4] = "a";
      rows.push_back(row > 0 && random.chance(0.1) ? random.pick(rows) : cells);
    }
    // A last column that is never empty keeps every row from being blank.
    header.emplace_back("filler");
    for (Texts& row : rows) row.emplace_back("filler");
  }

  [[nodiscard]] std::string csv() const {
    std::string text;
    const auto add = [&](const Texts& row) {
      for (const std::string& cell : row) text += cell + ',';
      text.back() = '\n';
    };
    add(header);
    for (const Texts& row : rows) add(row);
    return text;
  }
};

std::string random_number_expression(Random& random, int depth);

std::string random_row_condition(Random& random, int depth) {
  const auto number = [&] { return random_number_expression(random, depth - 1); };
  const std::string comparison = random.pick(Texts{" = ", " <> ", " < ", " <= ", " > ", " >= "});
  const std::string negation = random.chance(0.3) ? " NOT" : "";
  switch (random.below(depth > 0 ? 12 : 9)) {
    case 0:
      return "s" + comparison +
             random.pick(Texts{"'ab'", "'a'", "''", "l", "'a longer text'", "upper(s)"});
    case 1:
      return "s" + negation +
             random.pick(Texts{" LIKE 'a%'", " ILIKE '%B'", " IN ('b', 'ab', '2')"});
    case 2: return "day" + comparison + random.pick(Texts{"DATE '1970-03-01'", "at", "day + 1"});
    case 3:
      return number() + negation +
             random.pick(Texts{" IN (2, 0.5, 20)", " IN (1, 3)", " BETWEEN 0.5 AND 20"});
    case 4: return number() + " IS" + negation + " NULL";
    case 5: return negation + " b";
    case 9:
      return "(" + random_row_condition(random, depth - 1) + " AND " +
             random_row_condition(random, depth - 1) + ")";
    case 10:
    case 11:
      return negation + " (" + random_row_condition(random, depth - 1) + " OR " +
             random_row_condition(random, depth - 1) + ")";
    default: return number() + comparison + number();
  }
}

std::string random_number_expression(Random& random, int depth) {
  if (depth <= 0) {
    return random.pick(Texts{"n", "n", "d", "d", "2", "0.5", "extract(year FROM day)",
                             "extract(month FROM day)", "(day - DATE '1970-01-01')", "n::numeric",
                             "d::integer", "length(s)"});
  }
  const auto operand = [&] { return random_number_expression(random, depth - 1); };
  if (random.chance(0.2)) {
    return "CASE WHEN " + random_row_condition(random, depth - 1) + " THEN " + operand() +
           " WHEN b THEN " + operand() + " END";
  }
  const std::string left = operand();
  return "(" + left + random.pick(Texts{" + ", " - ", " * ", " * ", " / "}) + operand() + ")";
}

/// The lines of the rows behind each fact, whose values are joined by bars.
using FactLines = std::map<std::string, std::vector<std::uint64_t>>;

/// What projection.hpp says, row by row.
FactLines project_by_reference(const TypedSample& sample, const Question& question,
                               bool& has_failed) {
  const Projection projection = lower(question).projections.front();
  const Table& table = question.tables.front();
  const auto spelled = [](const Value& value) {
    return (is_null(value) ? "NULL" : canonical_text(value)) + '|';
  };
  const auto unless_failing = [&](const auto& compute) -> Value {
    try {
      return compute();
    } catch (const EvaluationError&) {
      has_failed = true;
      return {};
    }
  };
  std::map<std::string, FactLines> blocks;
  std::set<std::string> passing_blocks;
  for (std::size_t row = 0; row < sample.rows.size(); ++row) {
    std::vector<Value> values;
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      const std::string& cell = sample.rows[row][i];
      values.push_back(cell.empty() ? Value() : parse_value(cell, table.columns[i].type).value());
    }
    std::string fact;
    for (const std::size_t column : projection.key) fact += spelled(values[column]);
    std::string block = fact;
    std::uint64_t passed = 0;
    for (std::size_t i = 0; i < projection.filters.size(); ++i) {
      const bool passes = unless_failing([&] {
                            return all_hold(projection.filters[i], row_inputs(values));
                          }) == Value(true);
      passed |= std::uint64_t{passes} << i;
      fact += spelled(passes);
    }
    const bool passes = passed != 0 || projection.has_unfiltered_atom;
    for (const Projection::ComputedColumn& value : projection.values) {
      const bool is_needed = value.filters == 0 ? passes : (value.filters & passed) != 0;
      fact += spelled(
          is_needed ? unless_failing([&] { return evaluate(value.expression, row_inputs(values)); })
                    : Value());
    }
    if (block.find("NULL") != std::string::npos) block = fact;
    blocks[block][fact].push_back(row + 2);
    if (passes) passing_blocks.insert(block);
  }
  FactLines facts;
  for (const std::string& block : passing_blocks) facts.merge(blocks[block]);
  return facts;
}

FactLines loaded_fact_lines(const Instance& instance) {
  FactLines facts;
  for (const FactId fact : instance.database.blocks().facts()) {
    std::string text;
    for (const ElementId value : instance.database.values(fact)) {
      text += (value == null_element ? "NULL"
                                     : std::string(instance.database.dictionary().text(value))) +
              '|';
    }
    REQUIRE_FALSE(facts.contains(text));
    for (const RowId row : instance.origins->rows(fact))
      facts[text].push_back(instance.origins->place(row).line);
  }
  return facts;
}

LoadOptions with_keys(const Texts& keys) {
  LoadOptions options;
  for (const std::string& key : keys) options.schema.add_key(key);
  return options;
}

std::set<std::string> spelled_answers(const Instance& instance, bool certain) {
  const AnswerSet found = certain ? certain_answers(instance.query, instance.database, {})
                                  : possible_answers(instance.query, instance.database, {});
  std::set<std::string> answers;
  for (std::size_t i = 0; i < found.answers.count; ++i) {
    std::string text;
    for (const ElementId value : found.answers[i])
      text += std::string(found.spelling(instance.database).text(value)) + '|';
    answers.insert(text);
  }
  return answers;
}

}  // namespace

TEST_CASE("a column is read in batches as it is cell by cell", "[io][typed]") {
  Random random(1);
  const std::vector<std::pair<std::string, Texts>> samples{
      {"smallint", {"32767", "-32768", "0"}},
      {"integer", {"2147483647", "-12", "12345678"}},
      {"bigint", {"999999999999999999", "-9223372036854775808", "123456789"}},
      {"numeric(5,2)", {"999.99", "-0.05", "12.5", "7"}},
      {"numeric", {"1234567890.123456789", "-1.5", "0,25", "1,234.5"}},
      {"numeric(30,12)", {"0.000000000001", "123456.5"}},
      {"date",
       {"2024-02-29", "1900-02-28", "0001-01-01", "9999-12-31", "31.01.2026", "12/30/2026"}},
      {"timestamp", {"2026-12-31 23:59:59", "1969-12-31T00:00:00.123456"}},
      {"boolean", {"true", "false", "t"}}};
  for (int round = 0; round < 20'000; ++round) {
    const auto& [name, texts] = random.pick(samples);
    const ColumnFormat format{
        parse_type(name).value(),
        {random.chance(0.3) ? ',' : '.', static_cast<DateOrder>(random.below(2))}};
    BatchBuilder builder(1);
    Texts cells{random.pick(texts), random.pick(texts)};
    if (random.chance(0.3)) cells[1].erase(random.below(cells[1].size()), random.below(12));
    if (random.chance(0.7) && !cells[1].empty())
      cells[1][random.below(cells[1].size())] = "0123456789-.,:/ e\xb0"[random.below(18)];
    for (const std::string& cell : cells) {
      builder.add(cell);
      builder.end_row(1);
    }
    builder.deliver([&](const RowBatch& batch) {
      ColumnReader reader(format, {});
      const auto unfit = reader.read(batch.columns[0]);
      const auto first = format.read(cells[0]);
      const auto second = format.read(cells[1]);
      bool agrees = unfit.value_or(2) == (!first ? 0U : !second ? 1U : 2U);
      if (agrees && !unfit) {
        ValueVector values = reader.values();
        values.spell_out();
        agrees = reader.value(0) == *first && reader.value(1) == *second &&
                 values.text(0) == canonical_text(*first) &&
                 values.text(1) == canonical_text(*second);
      }
      if (!agrees) FAIL(type_name(format.type) << ": " << cells[0] << " and " << cells[1]);
    });
  }
}

TEST_CASE("the loader projects rows as the scalar evaluator does", "[io][typed]") {
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    Random random(seed);
    const TypedSample sample(seed % 200 == 0 ? 5000 : 40, random);
    const auto select = [&] {
      const std::string condition = random_row_condition(random, 2);
      return fmt::format("SELECT {}, s, day, at FROM t WHERE {}",
                         random_number_expression(random, static_cast<int>(seed % 3)), condition);
    };
    std::string sql = select();
    if (seed % 4 == 0) sql += " UNION " + select();
    CAPTURE(seed, sql);
    LoadOptions options = with_keys({random.pick(Texts{"k", "k,l", "d", "day,k"})});
    options.keep_origins = true;
    const Instance instance = load_bytes({Statement::parse(sql)}, "t.csv", sample.csv(), options);
    bool has_failed = false;
    REQUIRE((loaded_fact_lines(instance) ==
             project_by_reference(sample, *instance.query.question, has_failed)));
    REQUIRE((!has_failed || !instance.error_probes.empty()));
    std::set<std::string_view> texts;
    const Dictionary& dictionary = instance.database.dictionary();
    for (const ElementId element : IdRange<ElementId>(1, dictionary.size()))
      texts.insert(dictionary.text(element));
    REQUIRE(texts.size() == dictionary.size() - 1);
  }
}

TEST_CASE("pruning on the way in changes no answer, nor do the threads", "[io][typed]") {
  const Workspace workspace;
  const Texts queries{
      "SELECT r.k, t.k FROM r JOIN t ON r.k = t.k WHERE r.n < 2",
      "SELECT t.k FROM r JOIN t ON r.d = t.n WHERE r.s = 'a' AND r.b",
      "SELECT t.k, t.l FROM r JOIN t ON r.day = t.day WHERE t.n > 0",
      "SELECT t.k FROM r, t, t u WHERE r.k = t.k AND r.day = u.day AND u.s = t.s AND r.n > 0",
      ("SELECT t.k FROM r JOIN t ON r.k = t.k WHERE t.b UNION "
       "SELECT t.k FROM r JOIN t ON r.s = t.s WHERE r.n = 3 AND NOT t.b"),
      "SELECT t.k FROM r JOIN t ON r.k = t.k AND r.n < t.d"};
  std::size_t pruned_facts = 0;
  for (std::uint64_t seed = 0; seed < 36; ++seed) {
    Random random(seed);
    TypedSample large(200, random);
    for (Texts& row : large.rows) row.back().resize(1500, '.');
    const Texts files{workspace.write("r.csv", TypedSample(30, random).csv()),
                      workspace.write("t.csv", large.csv())};
    const Statement statement = Statement::parse(queries[seed % queries.size()]);
    LoadOptions options =
        with_keys(random.pick(std::vector<Texts>{{"r=k", "t=k"}, {"t=k,l"}, {"r=k"}}));
    CAPTURE(seed);
    const Instance pruned = load_instance({statement}, files, options);
    set_job_count(1);
    CHECK(
        (rows_of(load_instance({statement}, files, options).database) == rows_of(pruned.database)));
    set_job_count(0);
    options.prune = false;
    const Instance whole = load_instance({statement}, files, options);
    pruned_facts += whole.database.fact_count() - pruned.database.fact_count();
    for (const bool certain : {true, false})
      CHECK(spelled_answers(pruned, certain) == spelled_answers(whole, certain));
  }
  CHECK(pruned_facts > 1000);
}

TEST_CASE("facts know their rows, also where several share a line", "[io][typed]") {
  const Instance facts =
      load_bytes({}, "f.cqa", "q() :- R(x | y).\nR(a | b). R(c | \\N). R(a | d).\nR(a | b).\n",
                 {.keep_origins = true});
  REQUIRE(facts_of(facts) == R"(R(a | b) R(a | d) R(c | \N))");
  const Origins& origins = *facts.origins;
  CHECK(origins.row_count(FactId{0}) == 2);
  CHECK(origins.place(origins.rows(FactId{0})[1]).line == 3);
  CHECK(origins.read_rows(origins.rows(FactId{1})) == std::vector<ShownRow>{{"a", "d"}});
  CHECK(origins.read_rows(origins.rows(FactId{2})) == std::vector<ShownRow>{{"c", std::nullopt}});

  const Instance sums = load_bytes({Statement::parse("SELECT sum(n) FROM t WHERE n < 5")}, "t.csv",
                                   "k,n\n1,2\n1,7\n1,2.0\n1,8\n1,9\n2,9\n", with_keys({"k"}));
  CHECK(sums.row_counts == IdVector<FactId, std::uint32_t>{2, 3});
}

TEST_CASE("the violated keys are those of grouping all rows", "[io][typed]") {
  const Workspace workspace;
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const TypedSample sample(seed == 0 ? 5000 : 60, random);
    const Texts files{workspace.write("t.csv", sample.csv())};
    const KeyViolations found = find_key_violations(files, Texts{"t.d", "b"}, with_keys({"k,l"}));
    const TableViolations& table = found.tables.at(0);
    REQUIRE(table.columns == std::vector<std::size_t>{0, 1, 3, 7});

    std::map<Texts, std::vector<std::pair<std::uint64_t, Texts>>> blocks;
    std::size_t null_keys = 0;
    for (std::size_t row = 0; row < sample.rows.size(); ++row) {
      Texts values;
      for (const std::size_t column : table.columns) {
        const std::string& cell = sample.rows[row][column];
        values.push_back(
            cell.empty()
                ? ""
                : canonical_text(parse_value(cell, table.table.columns[column].type).value()));
      }
      if (values[0].empty() || values[1].empty()) {
        ++null_keys;
      } else {
        blocks[{values[0], values[1]}].emplace_back(row + 2, values);
      }
    }
    // By first line: each row's line and version, then the differing positions.
    std::map<std::uint64_t, std::vector<std::uint64_t>> expected;
    std::size_t repeats = 0;
    for (const auto& block : blocks) {
      std::map<Texts, std::size_t> versions;
      std::vector<std::uint64_t> description;
      for (const auto& [line, values] : block.second) {
        description.insert(description.end(),
                           {line, versions.emplace(values, versions.size()).first->second});
      }
      for (const std::size_t position : {2, 3}) {
        const auto differs = [&](const auto& row) {
          return row.second[position] != block.second[0].second[position];
        };
        if (std::ranges::any_of(block.second, differs)) description.push_back(position);
      }
      repeats += block.second.size() - versions.size();
      if (versions.size() > 1) expected[description[0]] = description;
    }
    REQUIRE(table.rows.size() == expected.size());
    auto next = expected.begin();
    for (const ViolationId violation : table.rows.ids()) {
      std::vector<std::uint64_t> description;
      for (const ViolatingRow& row : table.rows[violation]) {
        description.insert(description.end(), {row.place.line, row.version});
        REQUIRE(table.cells(row)[2].value_or("") == sample.rows[row.place.line - 2][3]);
      }
      description.insert(description.end(), table.differing[violation].begin(),
                         table.differing[violation].end());
      REQUIRE(description == next++->second);
    }
    CHECK(table.repeat_count == repeats);
    CHECK(table.null_key_count == null_keys);
    CHECK(table.key_count == blocks.size() + null_keys);
  }
}

}  // namespace certus::test::io
