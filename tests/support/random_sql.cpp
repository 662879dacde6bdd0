// Expressions grow from patterns, in which $i, $n, $t, $d, $s, $v and $b stand for an integer, a
// decimal, a text, a date, a timestamp, an interval and a Boolean; $o for a comparison; $c for any
// one sort throughout the pattern; and $$ for the sort that is being made.

#include "tests/support/random_sql.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <string_view>

namespace certus::test {
namespace {

using Patterns = std::vector<std::string_view>;

const std::map<char, Patterns> sql_constants{
    {'i', {"0", "1", "2", "2", "3", "(-1)", "10", "NULL::integer", "2::bigint"}},
    {'n', {"1.0", "2.50", "2.5", "0.1", "(-0.75)", "1e1", "3.000", "NULL::numeric"}},
    {'t',
     {"'a'::text", "text 'b'", "CAST('ab' AS text)", "''::text", "'é'::text", "' '::text",
      "'1'::text"}},
    {'d', {"DATE '2024-02-29'", "DATE '2024-01-31'", "'2024-01-01'::date"}},
    {'s', {"TIMESTAMP '2024-02-29 12:00:00'", "TIMESTAMP '2024-01-31'"}},
    {'v',
     {"INTERVAL '1 month'", "INTERVAL '29' DAY", "INTERVAL '-1' YEAR", "INTERVAL '36 hours'",
      "INTERVAL '1 year 2 mons -3 days 04:05:06.5'", "INTERVAL '1.5 weeks'", "INTERVAL '30 days'"}},
    {'b', {"TRUE", "FALSE", "NULL::boolean"}}};

const Patterns patterns_of_any_sort{"CASE WHEN $b THEN $$ ELSE $$ END",
                                    "CASE WHEN $b THEN $$ WHEN $b THEN $$ END",
                                    "CASE $c WHEN $c THEN $$ WHEN $c THEN NULL ELSE $$ END",
                                    "COALESCE($$, $$)",
                                    "COALESCE($$, NULL, $$)",
                                    "NULLIF($$, $$)",
                                    "LEAST($$, $$)",
                                    "GREATEST($$, $$, $$)"};

const std::map<char, Patterns> sql_patterns{
    {'i',
     {"($i + $i)",
      "($i - $i)",
      "($i * $i)",
      "($i / 2)",
      "($i / NULLIF($i, 0))",
      "($i / $i)",
      "($i % 3)",
      "mod($i, 2)",
      "(- $i)",
      "abs($i)",
      "length($t)",
      "char_length($t)",
      "octet_length($t)",
      "strpos($t, $t)",
      "position($t IN $t)",
      "($d - $d)",
      "CAST($n AS integer)",
      "$b::integer",
      "$i::smallint",
      "$i::text::bigint",
      "($i * 1000000000)",
      "($i + '1')"}},
    {'n',
     {"($n + $n)",
      "($n - $i)",
      "($i * $n)",
      "($n * $n)",
      "($n / 3)",
      "($i / 7.0)",
      "($n / NULLIF($n, 0))",
      "($n % 0.4)",
      "(- $n)",
      "abs($n)",
      "round($n)",
      "round($n, 1)",
      "round($n, $i::integer % 3)",
      "trunc($n, 1)",
      "ceil($n)",
      "floor($n)",
      "sign($n)",
      "div($n, 0.3)",
      "power($n, 2)",
      "sqrt(abs($n))",
      "$i::numeric",
      "CAST($n AS numeric(12,1))",
      "COALESCE($n, $i)",
      "$n::text::numeric",
      "EXTRACT(YEAR FROM $d)",
      "EXTRACT(MONTH FROM $d)",
      "EXTRACT(DAY FROM $s)",
      "EXTRACT(dow FROM $d)",
      "EXTRACT(week FROM $d)",
      "EXTRACT(doy FROM $s)",
      "EXTRACT(quarter FROM $d)",
      "EXTRACT(isoyear FROM $d)",
      "EXTRACT(SECOND FROM $s)",
      "EXTRACT(HOUR FROM $s)",
      "EXTRACT(epoch FROM $s)",
      "EXTRACT(epoch FROM $v)",
      "EXTRACT(DAY FROM $v)",
      "EXTRACT(MONTH FROM $v)",
      "EXTRACT(century FROM $d)"}},
    {'t',
     {"($t || $t)",
      "($t || $c)",
      "($i || 'x')",
      "concat($c, '-', $t)",
      "concat_ws(', ', $t, $c)",
      "lower($t)",
      "upper($t)",
      "initcap($t)",
      "trim($t)",
      "trim(BOTH 'a' FROM $t)",
      "ltrim($t, 'aé')",
      "rtrim($t, $t)",
      "substring($t FROM $i::integer FOR 2)",
      "substr($t, $i::integer)",
      "left($t, $i::integer)",
      "right($t, $i::integer)",
      "lpad($t, 4, $t)",
      "rpad($t, 3)",
      "replace($t, $t, 'xy')",
      "translate($t, 'abé', 'é-')",
      "reverse($t)",
      "repeat($t, 2)",
      "split_part($t, ' ', 2)",
      "split_part($t, $t, -1)",
      "CAST($c AS text)",
      "$v::text",
      "$t::varchar(1)::text",
      "$t::char(2)::text"}},
    {'d',
     {"($d + $i::integer % 400)", "($d - 1)", "(30 + $d)", "$s::date", "date($s)", "$d::text::date",
      "make_date(2024, 2, 28 + abs($i::integer) % 2)"}},
    {'s',
     {"($d + $v)", "($s + $v)", "($s - $v)", "($v + $d)", "($s + '1 day')", "$d::timestamp",
      "COALESCE($s, $d)", "date_trunc('month', $s)", "date_trunc('week', $s)",
      "date_trunc('hour', $s)", "date_trunc('quarter', $s)"}},
    {'v', {"($s - $s)", "($d - $s)", "($v + $v)", "($v - $v)", "(- $v)", "($v * 2)"}},
    {'b',
     {"($c $o $c)",
      "($c $o $c)",
      "($c $o $c)",
      "($c $o $c)",
      "($c $o $c)",
      "($c $o $c)",
      "($c $o $c)",
      "($i $o $n)",
      "($i $o $i)",
      "($d $o $s)",
      "($v $o $v)",
      "($b AND $b)",
      "($b OR $b)",
      "($b OR $b)",
      "($b OR $b)",
      "($b AND $b OR $b AND $b)",
      "(NOT $b)",
      "(NOT ($b AND $b))",
      "($c BETWEEN $c AND $c)",
      "($i NOT BETWEEN 1 AND $n)",
      "($c BETWEEN SYMMETRIC $c AND $c)",
      "($c IN ($c, $c))",
      "($i IN (1, 2.0, 3))",
      "($t IN ('b', 'a', ''))",
      "($n NOT IN (2.5, 1))",
      "($i NOT IN (1, NULL))",
      "(($i, $t) IN ((1, 'a'), (2, $t)))",
      "(($i, $c) <> ($n, $c))",
      "($i $o ANY (ARRAY[1, 2]))",
      "($i $o ALL (ARRAY[0, 1]))",
      "($t LIKE 'a%')",
      "($t LIKE '%_b')",
      "($t NOT LIKE '_')",
      "($t LIKE $t)",
      "($t LIKE '%\\%')",
      "($t LIKE '_!%' ESCAPE '!')",
      "($t ILIKE 'A%')",
      "($t NOT ILIKE '%B')",
      "starts_with($t, $t)",
      "($c IS NULL)",
      "($c IS NOT NULL)",
      "($c IS DISTINCT FROM $c)",
      "($c IS NOT DISTINCT FROM $c)",
      "($n IS NOT DISTINCT FROM $i)",
      "($b IS TRUE)",
      "($b IS NOT FALSE)",
      "($b IS UNKNOWN)",
      "($d $o '2024-02-29')",
      "($n $o '2.5')",
      "($t $o 'a')"}}};

const Patterns comparison_symbols{"=", "=", "<>", "!=", "<", "<=", ">", ">="};

struct SqlColumn {
  std::string text;
  char sort;
};
using SqlColumns = std::vector<SqlColumn>;

char sort_of_type(const std::string& type) {
  if (type.starts_with("numeric")) return 'n';
  if (type == "timestamp") return 's';
  return type == "text" || type == "date" || type == "boolean" ? type.front() : 'i';
}

class SqlMaker {
 public:
  SqlMaker(Random& random, const DirtyTables& data) : random_(random), data_(data) {}

  RandomQuery make() {
    RandomQuery query;
    if (random_.chance(0.12)) {
      // Each use of it counts as one table.
      common_sorts_ = derived_sorts();
      const std::string body = subquery(common_sorts_, {}, 1);
      query.text = "WITH w" + column_list(common_sorts_) + " AS (" + body + ") ";
      has_common_table_ = true;
    }
    if (random_.chance(0.1)) {
      query.is_boolean = true;
      query.text += "SELECT EXISTS (" + subquery("i", {}, 2) + ')';
      return query;
    }
    std::size_t width = random_.between(1, 2);
    if (random_.chance(0.06)) {
      const Source source = from_clause({}, 1);
      query.text += "SELECT * " + source.text;
      query.text += where_clause(source.columns, 1);
      width = source.width;
    } else {
      std::string sorts;
      while (sorts.size() < width) sorts += random_.chance(0.03) ? 'v' : any_sort();
      query.text += select_or_set_operation(sorts, {}, 2, false);
    }
    if (random_.chance(0.2)) add_order(query, width);
    return query;
  }

 private:
  struct Source {
    std::string text;
    SqlColumns columns;
    std::size_t width = 0;
  };

  char any_sort() { return random_.pick(std::string_view("iiiinnttdsb")); }
  bool has_room() { return tables_used_ < 4; }
  std::string derived_sorts() { return {'i', any_sort()}; }
  static std::string column_list(std::string_view sorts) {
    return sorts.size() == 2 ? "(k, v)" : "(k)";
  }

  std::string expression(char sort, const SqlColumns& scope, int depth) {
    if (depth <= 0 || (sort != 'b' && random_.chance(0.45))) {
      std::vector<const SqlColumn*> columns;
      for (const SqlColumn& column : scope) {
        if (column.sort == sort) columns.push_back(&column);
      }
      if (!columns.empty() && random_.chance(0.8)) return random_.pick(columns)->text;
      if (sort == 'b' && depth >= 0) return expand("($c $o $c)", sort, scope, -1);
      return std::string(random_.pick(sql_constants.at(sort)));
    }
    const Patterns& patterns =
        random_.chance(sort == 'b' ? 0.04 : 0.25) ? patterns_of_any_sort : sql_patterns.at(sort);
    return expand(random_.pick(patterns), sort, scope, depth - 1);
  }

  std::string expand(std::string_view pattern, char sort, const SqlColumns& scope, int depth) {
    const char common =
        scope.empty() || random_.chance(0.1) ? any_sort() : random_.pick(scope).sort;
    std::string text;
    for (std::size_t i = 0; i < pattern.size(); ++i) {
      if (pattern[i] != '$') {
        text += pattern[i];
      } else if (const char hole = pattern[++i]; hole == 'o') {
        text += random_.pick(comparison_symbols);
      } else {
        const std::string part = expression(hole == '$'   ? sort
                                            : hole == 'c' ? common
                                                          : hole,
                                            scope, depth);
        text += pattern.substr(i + 1).starts_with("::") ? '(' + part + ')' : part;
      }
    }
    return text;
  }

  /// A comparison of a column from each side.
  std::string link(const SqlColumns& left, const SqlColumns& right) {
    for (int attempt = 0; attempt < 20; ++attempt) {
      const SqlColumn& one = random_.pick(left);
      const SqlColumn& other = random_.pick(right);
      const std::string sorts{std::min(one.sort, other.sort), std::max(one.sort, other.sort)};
      if (one.sort != other.sort && sorts != "in" && sorts != "ds") continue;
      return one.text + ' ' +
             std::string(random_.chance(0.5) ? "=" : random_.pick(comparison_symbols)) + ' ' +
             other.text;
    }
    return "TRUE";
  }

  Source from_item(const SqlColumns& outer, int depth) {
    const std::string alias = "t" + std::to_string(++aliases_);
    const auto derived = [&](const std::string& text, const std::string& sorts) {
      return Source{text, {{alias + ".k", sorts[0]}, {alias + ".v", sorts[1]}}, 2};
    };
    if (has_common_table_ && random_.chance(0.5)) {
      tables_used_ += 2;
      return derived("w " + alias, common_sorts_);
    }
    if (depth > 0 && has_room() && random_.chance(0.15)) {
      const std::string sorts = derived_sorts();
      return derived('(' + subquery(sorts, outer, depth - 1) + ") AS " + alias + column_list(sorts),
                     sorts);
    }
    ++tables_used_;
    const DirtyTable& table = data_.tables[random_.pick(std::string_view("000112")) - '0'];
    Source source{table.name + ' ' + alias, {}, table.columns.size()};
    for (const auto& [name, type] : table.columns)
      source.columns.push_back({fmt::format("{}.{}", alias, name), sort_of_type(type)});
    return source;
  }

  Source from_clause(const SqlColumns& outer, int depth) {
    Source source = from_item(outer, depth);
    source.text = "FROM " + source.text;
    // What stands since the last comma, which is all that ON may name.
    SqlColumns joined = source.columns;
    for (bool is_first = true; has_room() && random_.chance(is_first ? 0.55 : 0.25);
         is_first = false) {
      const Source next = from_item(outer, depth);
      const std::string condition = link(joined, next.columns);
      const std::uint64_t form = random_.below(is_first ? 6 : 5);
      if (form == 0) joined.clear();
      joined.insert(joined.end(), next.columns.begin(), next.columns.end());
      if (form < 2) {
        source.text += (form == 0 ? ", " : " CROSS JOIN ") + next.text;
      } else if (form < 5) {
        source.text += " JOIN " + next.text + " ON " + condition;
        if (form == 4)
          source.text += expand(random_.chance(0.5) ? " OR $b" : " AND $b", 'b', joined, 1);
      } else {
        source.text += " JOIN " + next.text + " USING (k)";
      }
      source.width += next.width - (form == 5 ? 1 : 0);
      source.columns.insert(source.columns.end(), next.columns.begin(), next.columns.end());
    }
    return source;
  }

  std::string condition(const SqlColumns& scope, int depth) {
    if (depth <= 0 || !has_room() || random_.chance(0.75)) {
      return expression('b', scope, static_cast<int>(random_.between(0, 2)));
    }
    const std::uint64_t form = random_.below(8);
    if (form == 0)
      return expand("$b OR ", 'b', scope, 1).insert(0, "(").append(subquery_test(scope, depth)) +
             ')';
    if (form == 1)
      return expand("NOT ($b AND NOT ", 'b', scope, 1).append(subquery_test(scope, depth)) + ')';
    return subquery_test(scope, depth);
  }

  std::string subquery_test(const SqlColumns& scope, int depth) {
    const std::uint64_t form = random_.below(6);
    if (form < 2) return "EXISTS (" + subquery("i", scope, depth - 1) + ')';
    const std::string sorts =
        form == 2 ? derived_sorts() : std::string(1, random_.pick(scope).sort);
    std::string text = '(' + expression(sorts[0], scope, form == 3 ? 1 : 0);
    if (form == 2) text += ", " + expression(sorts[1], scope, 0);
    text += form == 5 ? ") " + std::string(random_.pick(comparison_symbols)) + " ANY (" : ") IN (";
    return '(' + text + subquery(sorts, scope, depth - 1) + "))";
  }

  std::string where_clause(const SqlColumns& scope, int depth, const std::string& first = "") {
    std::string text = first;
    for (double chance = 0.7; random_.chance(chance); chance = 0.2) {
      text += (text.empty() ? "" : " AND ") + condition(scope, depth);
    }
    return text.empty() ? "" : " WHERE " + text;
  }

  std::string select(const std::string& sorts, const SqlColumns& outer, int depth,
                     bool fixes_scales, bool is_nested) {
    const Source source = from_clause(outer, depth);
    SqlColumns scope = source.columns;
    const bool is_correlated = !outer.empty() && random_.chance(0.7);
    const std::string correlation = is_correlated ? link(outer, scope) : "";
    if (is_correlated && random_.chance(0.4)) scope.insert(scope.end(), outer.begin(), outer.end());
    const bool is_distinct = random_.chance(0.2);
    const bool is_grouped = !is_distinct && random_.chance(0.03);
    fixes_scales = fixes_scales || (is_nested && (is_distinct || is_grouped));
    std::string text = is_distinct ? "SELECT DISTINCT " : "SELECT ";
    for (std::size_t i = 0; i < sorts.size(); ++i) {
      const std::string value = expression(sorts[i], scope, random_.chance(0.6) ? 0 : 2);
      text += (i > 0 ? ", " : "") +
              (fixes_scales && sorts[i] == 'n' ? "round(" + value + ", 3)" : value);
      if (random_.chance(0.3)) text += " AS c" + std::to_string(i);
    }
    text += ' ' + source.text + where_clause(scope, depth, correlation);
    return is_grouped ? text + (sorts.size() == 1 ? " GROUP BY 1" : " GROUP BY 1, 2") : text;
  }

  std::string select_or_set_operation(const std::string& sorts, const SqlColumns& outer, int depth,
                                      bool is_nested) {
    const bool has_arms = has_room() && random_.chance(0.2);
    std::string text = select(sorts, outer, depth, has_arms && is_nested, is_nested);
    for (bool is_more = has_arms; is_more; is_more = has_room() && random_.chance(0.2)) {
      text += random_.pick(Patterns{" UNION ", " UNION ", " UNION ALL ", " INTERSECT "});
      text += select(sorts, outer, depth - 1, is_nested, is_nested);
    }
    return text;
  }

  std::string subquery(const std::string& sorts, const SqlColumns& outer, int depth) {
    return select_or_set_operation(sorts, outer, depth, true);
  }

  void add_order(RandomQuery& query, std::size_t width) {
    std::vector<std::size_t> numbers;
    while (numbers.size() < width) numbers.push_back(numbers.size() + 1);
    random_.shuffle(numbers);
    for (const std::size_t number : numbers) {
      query.text += (number == numbers.front() ? " ORDER BY " : ", ") + std::to_string(number);
      query.text += random_.pick(Patterns{"", " ASC", " DESC", " NULLS FIRST", " DESC NULLS LAST"});
    }
    query.is_ordered = true;
    if (random_.chance(0.4)) query.limit = random_.below(4);
    if (random_.chance(0.2)) query.offset = 1;
  }

  Random& random_;
  const DirtyTables& data_;
  std::size_t tables_used_ = 0;
  std::size_t aliases_ = 0;
  bool has_common_table_ = false;
  std::string common_sorts_;
};

}  // namespace

std::string RandomQuery::full_text() const {
  return text + (limit ? " LIMIT " + std::to_string(*limit) : "") +
         (offset > 0 ? " OFFSET " + std::to_string(offset) : "");
}

RandomQuery random_query(Random& random, const DirtyTables& data) {
  return SqlMaker(random, data).make();
}

}  // namespace certus::test
