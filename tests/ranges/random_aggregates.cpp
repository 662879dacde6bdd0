#include "tests/ranges/random_aggregates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

namespace certus::test {
namespace {

std::string one_of(Random& random, std::initializer_list<const char*> options) {
  return options.begin()[random.below(options.size())];
}

/// Equal rows of a block are one choice.
std::vector<std::vector<std::size_t>> blocks_of_rows(const std::vector<TinyRow>& rows) {
  std::map<std::string, std::vector<std::size_t>> by_key;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto& [table, cells] = rows[i];
    const bool is_alone = table == 2 || cells[0].empty() || (table == 1 && cells[1].empty());
    auto& block =
        by_key[is_alone ? std::to_string(i)
                        : fmt::format("{} {} {}", table, cells[0], table == 1 ? cells[1] : "")];
    const auto is_same = [&](std::size_t other) { return rows[other].cells == rows[i].cells; };
    if (std::ranges::none_of(block, is_same)) block.push_back(i);
  }
  std::vector<std::vector<std::size_t>> blocks;
  blocks.reserve(by_key.size());
  for (const auto& entry : by_key) blocks.push_back(entry.second);
  return blocks;
}

TinyRow random_tiny_row(Random& random, std::size_t table) {
  TinyRow row{table};
  row.cells[0] =
      table == 1 ? one_of(random, {"1", "2", "2"}) : one_of(random, {"1", "2", "3", "4"});
  row.cells[1] = one_of(random, {"1", "2", "2", "3"});
  row.cells[2] = one_of(random, {"-3", "-1", "0", "1", "2", "3", "10"});
  row.cells[3] = one_of(random, {"-7.25", "-0.50", "0.10", "1.00", "2.00", "9.99", "12.50"});
  row.cells[4] = one_of(random, {"a", "b", "b", "C"});
  for (std::string& cell : row.cells) {
    if (random.chance(0.08)) cell.clear();
  }
  return row;
}

/// Each expression is drawn from a pattern, in which `@` stands for any alias in scope.
class AggregateMaker {
 public:
  explicit AggregateMaker(Random& random) : random_(random) {}

  std::string make() {
    std::vector<std::string> from;
    std::vector<std::string> conditions;
    const std::size_t count = random_.chance(0.2) ? 1 : random_.between(2, 3);
    for (std::size_t i = 0; i < count; ++i) {
      from.push_back(new_alias(i == 0 ? random_.below(2) : random_.below(3)));
      if (i > 0 && random_.chance(0.85)) conditions.push_back(link());
    }
    while (random_.chance(0.3)) conditions.push_back(condition());
    while (random_.chance(0.25) && aliases_made_ < 5) conditions.push_back(subquery());

    std::vector<std::string> groups;
    while (groups.size() < 2 && random_.chance(0.5)) {
      const std::string group = fill({"@.w", "@.j", "@.k", "@.d", "@.n > 0", "@.j + @.k"});
      if (std::ranges::count(groups, group) == 0) groups.push_back(group);
    }
    std::vector<std::string> selected = groups;
    for (std::uint64_t i = random_.between(1, 3); i > 0; --i) selected.push_back(aggregate());

    std::string sql =
        fmt::format("SELECT {} FROM {}", fmt::join(selected, ", "), fmt::join(from, ", "));
    if (!conditions.empty()) sql += fmt::format(" WHERE {}", fmt::join(conditions, " AND "));
    if (!groups.empty()) sql += fmt::format(" GROUP BY {}", fmt::join(groups, ", "));
    return sql;
  }

 private:
  std::string new_alias(std::size_t table) {
    scope_.push_back(fmt::format("x{}", aliases_made_++));
    const char* name = tiny_table_names[table];
    const std::uint64_t form = random_.below(14);
    if (form == 0) return fmt::format("(SELECT * FROM {} WHERE n <> 1) {}", name, scope_.back());
    if (form == 1 && !has_union_) {
      has_union_ = true;
      return fmt::format("(SELECT * FROM {} UNION ALL SELECT * FROM {} WHERE j = 2) {}", name,
                         random_.pick(tiny_table_names), scope_.back());
    }
    return fmt::format("{} {}", name, scope_.back());
  }

  /// `$` is the newest alias, and `^` an older one.
  std::string fill(std::initializer_list<const char*> patterns) {
    std::string text;
    for (const char letter : one_of(random_, patterns)) {
      text += letter == '@'   ? random_.pick(scope_)
              : letter == '$' ? scope_.back()
              : letter == '^' ? scope_[random_.below(scope_.size() - 1)]
                              : std::string(1, letter);
    }
    return text;
  }

  std::string link() {
    return fill({"$.k = ^.j", "$.k = ^.k", "$.j = ^.j", "$.j = ^.k", "$.w = ^.w", "$.n = ^.d",
                 "$.n < ^.n", "$.d <= ^.n", "$.k <> ^.k", "($.k = ^.j OR $.w = ^.w)",
                 "$.k = ^.j AND $.j = ^.k", "$.n + ^.n > 0"});
  }

  std::string condition() {
    return fill({"@.n > 0", "@.d < 5", "@.w <> 'a'", "@.n IS NOT NULL", "@.w IS NULL", "@.j <> @.k",
                 "@.n BETWEEN -1 AND 2", "(@.n < 0 OR @.w = 'b')", "NOT (@.j = 2 AND @.d > 0)",
                 "@.j IN (1, 2)", "@.j = @.j", "@.w IS DISTINCT FROM @.w"});
  }

  std::string subquery() {
    const std::string outer = fill({"@.j", "@.k"});
    // The arms of a union under EXISTS are alternatives, which an aggregate does not take.
    const bool had_union = std::exchange(has_union_, true);
    const std::string from = new_alias(random_.below(3));
    has_union_ = had_union;
    std::string text;
    if (random_.chance(0.5)) {
      text = fmt::format("EXISTS (SELECT 1 FROM {} WHERE {}", from, link());
    } else {
      text = fmt::format("{} IN (SELECT {} FROM {} WHERE true", outer, fill({"$.j", "$.k"}), from);
    }
    if (random_.chance(0.5)) text += " AND " + condition();
    scope_.pop_back();
    return text + ')';
  }

  std::string aggregate() {
    const std::string number =
        fill({"@.n", "@.n", "@.d", "@.d", "@.n * @.d", "@.d - @.n", "-@.j", "1", "@.d / 4",
              "CASE WHEN @.w = 'b' THEN @.d ELSE -1 END", "COALESCE(@.n, 5)"});
    const std::string any = random_.chance(0.25) ? fill({"@.w", "@.w || @.w"}) : number;
    const std::array forms{
        std::string("count(*)"), "count(" + any + ')',  "count(DISTINCT " + any + ')',
        "sum(" + number + ')',   "sum(" + number + ')', "sum(DISTINCT " + number + ')',
        "min(" + any + ')',      "max(" + any + ')'};
    const std::string& form = random_.pick(forms);
    return random_.chance(0.1) ? form + " FILTER (WHERE " + condition() + ')' : form;
  }

  Random& random_;
  std::vector<std::string> scope_;
  std::size_t aliases_made_ = 0;
  bool has_union_ = false;
};

}  // namespace

std::string TinyTables::csv(std::size_t table) const {
  std::string text = "k,j,n,d,w\n";
  for (const TinyRow& row : rows) {
    if (row.table == table) text += fmt::format("{}\n", fmt::join(row.cells, ","));
  }
  return text;
}

TinyTables random_tiny_tables(Random& random) {
  constexpr std::size_t most_repairs = 72;
  for (;;) {
    TinyTables tables{.repairs = {{}}};
    for (std::size_t table = 0; table < tiny_table_names.size(); ++table) {
      for (std::uint64_t count = random.between(table == 2 ? 0 : 3, table == 2 ? 4 : 8); count > 0;
           --count) {
        const TinyRow row = random_tiny_row(random, table);
        tables.rows.push_back(row);
        while (random.chance(table == 2 ? 0.35 : 0.12)) tables.rows.push_back(row);
      }
    }
    for (const auto& block : blocks_of_rows(tables.rows)) {
      std::vector<std::vector<std::size_t>> longer;
      for (const auto& repair : tables.repairs) {
        for (const std::size_t row : block) longer.emplace_back(repair).push_back(row);
      }
      tables.repairs = std::move(longer);
    }
    if (tables.repairs.size() >= 8 && tables.repairs.size() <= most_repairs) return tables;
  }
}

std::string random_aggregate(Random& random) { return AggregateMaker(random).make(); }

}  // namespace certus::test
