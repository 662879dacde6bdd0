#include "tests/support/random_expressions.hpp"

#include <map>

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

}  // namespace

char RandomExpressions::any_sort() { return random_.pick(std::string_view("iiiinnttdsb")); }

std::string RandomExpressions::comparison() {
  return std::string(random_.pick(comparison_symbols));
}

std::string RandomExpressions::expression(char sort, const SqlColumns& scope, int depth) {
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

std::string RandomExpressions::expand(std::string_view pattern, char sort, const SqlColumns& scope,
                                      int depth) {
  const char common = scope.empty() || random_.chance(0.1) ? any_sort() : random_.pick(scope).sort;
  std::string text;
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    if (pattern[i] != '$') {
      text += pattern[i];
    } else if (const char hole = pattern[++i]; hole == 'o') {
      text += comparison();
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

}  // namespace certus::test
