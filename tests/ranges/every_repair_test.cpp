// Ranges against PostgreSQL, which runs the query on every repair.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "solver/query/expressions/values.hpp"
#include "solver/ranges/group_order.hpp"
#include "tests/ranges/random_aggregates.hpp"
#include "tests/ranges/support.hpp"
#include "tests/support/case_count.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/postgres.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test {
namespace {

using Cells = std::vector<SpelledValue>;
/// For each group its aggregates: in the repairs from 1 on, and in 0 on the data as it is.
using EngineResults = std::map<Cells, std::map<std::size_t, Cells>>;

void store_repairs(Postgres& postgres, const TinyTables& tables) {
  std::vector<std::string> rows;
  const auto add = [&](std::size_t repair, const TinyRow& row) {
    std::string text = fmt::format("({},'{}'", repair, tiny_table_names[row.table]);
    for (const std::string& cell : row.cells) text += cell.empty() ? ",NULL" : ",'" + cell + "'";
    rows.push_back(text + ')');
  };
  for (const TinyRow& row : tables.rows) add(0, row);
  for (std::size_t i = 0; i < tables.repairs.size(); ++i) {
    for (const std::size_t row : tables.repairs[i]) add(i + 1, tables.rows[row]);
  }
  postgres.run(fmt::format("TRUNCATE kept; INSERT INTO kept VALUES {}", fmt::join(rows, ",")));
}

SpelledValue canonical_cell(const SpelledValue& printed, const Type& type) {
  if (!printed) return std::nullopt;
  return canonical_text(
      parse_value(*printed, type.is_number() ? Type{TypeKind::decimal} : type).value());
}

EngineResults run_on_repairs(Postgres& postgres, const Question& question, std::size_t repairs) {
  std::vector<std::string> views;
  views.reserve(tiny_table_names.size());
  for (const char* name : tiny_table_names) {
    views.push_back(
        fmt::format("{0} AS MATERIALIZED (SELECT {1} FROM kept WHERE repair = p AND name = '{0}')",
                    name, tiny_columns));
  }
  EngineResults results;
  if (question.group_count == 0) results[{}];
  for (const auto& row :
       postgres.run(fmt::format("SELECT * FROM generate_series(0, {}) p, LATERAL (WITH {} {}) q",
                                repairs, fmt::join(views, ", "), question.text))) {
    Cells key;
    Cells values;
    for (std::size_t i = 0; i < question.columns.size(); ++i) {
      const ResultColumn& column = question.columns[i];
      (column.is_aggregate ? values : key).push_back(canonical_cell(row[i + 1], column.type));
    }
    results[key][std::stoul(*row[0])] = values;
  }
  return results;
}

std::string shown_cells(const Cells& cells) {
  std::string text;
  for (const SpelledValue& cell : cells) text += cell.value_or("NULL") + ' ';
  return text;
}

/// For each group its key, and then low, high and the value as it is of each aggregate.
std::vector<std::string> expected_lines(const EngineResults& results, const Question& question,
                                        std::size_t repairs, bool possible) {
  std::vector<std::string> lines;
  for (const auto& [key, by_repair] : results) {
    const std::size_t present = by_repair.size() - by_repair.count(0);
    if (present < (possible ? 1 : repairs)) continue;
    Cells cells = key;
    for (std::size_t i = 0; i < question.aggregates.size(); ++i) {
      const Aggregate& aggregate = question.aggregates[i];
      const bool is_min = aggregate.function == AggregateFunction::min;
      const bool is_extreme = is_min || aggregate.function == AggregateFunction::max;
      Cells values(repairs + 1);
      for (const auto& [repair, row] : by_repair) values[repair] = row[i];
      for (SpelledValue& value : values) value = value || is_extreme ? value : "0";
      const auto is_less = [&](const SpelledValue& a, const SpelledValue& b) {
        if (!a || !b) return is_min ? a && !b : !a && b;
        return aggregate.type.is_number() ? std::stod(*a) < std::stod(*b) : *a < *b;
      };
      const auto [low, high] = std::minmax_element(values.begin() + 1, values.end(), is_less);
      cells.insert(cells.end(), {*low, *high, values[0]});
    }
    lines.push_back(shown_cells(cells));
  }
  std::sort(lines.begin(), lines.end());
  return lines;
}

std::vector<std::string> found_lines(const RangeSet& found, const Question& question) {
  std::vector<std::string> lines;
  for (const GroupRanges* group : shown_groups(found, question)) {
    REQUIRE(group->is_decided());
    Cells cells = group->key;
    for (const AggregateRange& range : group->ranges) {
      cells.insert(cells.end(), {range.low.bound, range.high.bound, range.as_is});
    }
    lines.push_back(shown_cells(cells));
  }
  std::sort(lines.begin(), lines.end());
  return lines;
}

LoadOptions tiny_schema() {
  LoadOptions options;
  for (const char* type : {"k=integer", "j=integer", "n=integer", "d=numeric(6,2)", "w=text"}) {
    options.schema.add_type(type);
  }
  return options;
}

}  // namespace

TEST_CASE("ranges are those of PostgreSQL on every repair, by each method", "[ranges]") {
  const auto postgres = Postgres::connect();
  if (!postgres) return;
  postgres->run(fmt::format("SET jit = off; CREATE TEMP TABLE kept (repair integer, name text, {})",
                            tiny_column_types));
  const std::size_t query_count = case_count(200);
  const Workspace workspace;
  TinyTables tables;
  std::vector<std::string> files;
  MethodCounts methods;
  for (std::size_t seed = 0; seed < query_count; ++seed) {
    Random random(seed);
    if (seed % 5 == 0) {
      tables = random_tiny_tables(random);
      store_repairs(*postgres, tables);
      files.clear();
      for (std::size_t i = 0; i < tiny_table_names.size(); ++i) {
        files.push_back(workspace.write(tiny_table_names[i] + std::string(".csv"), tables.csv(i)));
      }
    }
    const std::string sql = random_aggregate(random);
    INFO("seed " << seed << '\n' << sql << '\n' << tables.csv(0) << tables.csv(1) << tables.csv(2));
    LoadOptions reading = tiny_schema();
    reading.schema.add_key("r=k");
    reading.schema.add_key("s=k,j");
    reading.prune = seed % 2 == 0;
    const Instance instance = load_aggregate(sql, files, reading);
    const Question& question = *instance.query.question;
    const EngineResults results = run_on_repairs(*postgres, question, tables.repairs.size());

    for (const std::size_t entries : {1 << 20, 8, 0}) {
      RangeOptions options = with_tables_of(entries);
      options.use_maxsat = entries < 100;
      options.possible = random.chance(0.5);
      INFO("tables of " << entries << (options.possible ? ", possible" : ", certain"));
      const RangeSet found = ranges_of(instance, options);
      REQUIRE(found_lines(found, question) ==
              expected_lines(results, question, tables.repairs.size(), options.possible));
      REQUIRE(check_ranges_text(certificate_of(instance, found, options), instance).claim ==
              "ranges");
      methods += found.methods;
    }
  }
  CHECK(methods.eliminated > query_count);
  CHECK(methods.searched > query_count);
}

}  // namespace certus::test
