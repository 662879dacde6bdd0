#include "tests/rewriting/samples.hpp"

#include <fmt/format.h>

#include <array>

#include "solver/base/words.hpp"
#include "solver/query/expressions/values.hpp"
#include "solver/rewriting/dialect.hpp"

namespace certus::test {
namespace {

using Choices = std::vector<std::string>;

/// Later rows often copy an earlier one, whole or but for a cell, so that blocks nearly agree.
void fill(SampleTable& table, const std::vector<Choices>& domains, Random& random) {
  const auto draw = [&](std::size_t column) -> std::optional<std::string> {
    if (random.chance(0.08)) return std::nullopt;
    return random.pick(domains[column]);
  };
  for (std::size_t count = random.between(2, 6); count > 0; --count) {
    EngineRow row(domains.size());
    if (!table.rows.empty() && random.chance(0.35)) {
      row = random.pick(table.rows);
      const std::size_t column = random.below(row.size());
      row[column] = draw(column);
    } else {
      for (std::size_t column = 0; column < row.size(); ++column) row[column] = draw(column);
    }
    // A row of empty cells is a blank line in a CSV file.
    if (!row.front() && !row.back()) row.back() = domains.back().front();
    table.rows.push_back(row);
  }
}

std::string path_query(std::size_t database, Random& random) {
  const std::size_t length = random.between(2, 5);
  const std::string first = random.chance(0.5) ? "e" : "f";
  Choices atoms;
  for (std::size_t i = 0; i < length; ++i) {
    const std::string letter = i % 2 == 0 && random.chance(0.8) ? first
                               : random.chance(0.5)             ? "e"
                                                                : "f";
    atoms.push_back(fmt::format("{}{}(x{} | x{})", letter, database, i, i + 1));
  }
  random.shuffle(atoms);
  return fmt::format("q({}) :- {}", random.chance(0.5) ? "x0" : "", fmt::join(atoms, ", "));
}

}  // namespace

std::string SampleTable::csv() const {
  std::string text;
  for (const auto& column : columns) text += sql_quoted(column.first) + ',';
  text.back() = '\n';
  for (const EngineRow& row : rows) {
    for (const auto& cell : row) text += (cell ? sql_quoted(*cell) : "") + ',';
    text.back() = '\n';
  }
  return text;
}

std::string SampleTable::declaration() const {
  Choices parts;
  for (const auto& [column, type] : columns) parts.push_back(sql_quoted(column) + ' ' + type);
  if (!key.empty()) parts.push_back("PRIMARY KEY (" + key + ')');
  return fmt::format("CREATE TABLE {} ({});\n", sql_quoted(name), fmt::join(parts, ", "));
}

std::vector<std::string> SampleTable::setup(SqlDialect dialect) const {
  const bool is_spark = dialect == SqlDialect::spark;
  Choices tuples;
  for (const EngineRow& row : rows) {
    Choices cells;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string& declared = columns[i].second;
      const Type type = parse_type(declared).value();
      cells.push_back(row[i] ? value_literal(parse_value(*row[i], type).value(), type, dialect)
                             : "NULL");
      if (!is_spark) continue;
      cells.back() = fmt::format("CAST({} AS {})", cells.back(),
                                 declared == "text"        ? "STRING"
                                 : declared == "timestamp" ? "TIMESTAMP_NTZ"
                                                           : declared);
    }
    tuples.push_back(fmt::format("({})", fmt::join(cells, ", ")));
  }
  Choices parts;
  for (const auto& [column, type] : columns) {
    // The rewriting must not depend on a column's own collation.
    const bool is_collated = type == "text" && dialect == SqlDialect::postgres;
    parts.push_back(quoted_name(column, dialect) + (is_spark ? "" : ' ' + type) +
                    (is_collated ? " COLLATE \"en-x-icu\"" : ""));
  }
  const std::string table = quoted_name(name, dialect);
  if (is_spark) {
    return {fmt::format("CREATE TEMPORARY VIEW {} ({}) AS VALUES {}", table, fmt::join(parts, ", "),
                        fmt::join(tuples, ", "))};
  }
  return {fmt::format("CREATE TABLE {} ({})", table, fmt::join(parts, ", ")),
          fmt::format("INSERT INTO {} VALUES {}", table, fmt::join(tuples, ", "))};
}

std::vector<SampleTable> random_tables(std::size_t database, Random& random) {
  const Choices numbers = database % 2 == 0 ? Choices{"1", "2"} : Choices{"1", "2", "3"};
  std::vector<SampleTable> tables;
  for (const auto& [letter, key] :
       {std::pair("r", "k"), {"s", "k, a"}, {"t", "k"}, {"u", ""}, {"v", "a"}}) {
    SampleTable& table = tables.emplace_back(SampleTable{fmt::format("{}{}", letter, database),
                                                         {{"k", "integer"},
                                                          {"a", "integer"},
                                                          {"b", "integer"},
                                                          {"Name", "text"},
                                                          {"day", "date"},
                                                          {"price", "numeric(5,2)"}},
                                                         key});
    fill(table,
         {numbers,
          numbers,
          numbers,
          {"ab", "Ab", "b", ""},
          {"2024-02-29", "2025-01-31"},
          {"1.00", "2.50"}},
         random);
  }
  for (const auto& [letter, arity] : {std::pair("e", 2), {"f", 2}, {"g", 3}, {"h", 3}, {"z", 2}}) {
    SampleTable& table = tables.emplace_back(SampleTable{fmt::format("{}{}", letter, database)});
    for (int i = 0; i < arity; ++i) table.columns.emplace_back(fmt::format("col{}", i), "text");
    fill(table, std::vector<Choices>(arity, numbers), random);
  }
  return tables;
}

std::string random_sql(std::size_t database, Random& random) {
  static const Choices numbers{"k", "k", "a", "a", "b"};
  static const Choices conditions{"{0}.a < 3",
                                  "{0}.k <> 1",
                                  "{0}.b = 1",
                                  "{0}.a <= {0}.b",
                                  "{0}.b IS NOT NULL",
                                  "{0}.a IS DISTINCT FROM 2",
                                  "{0}.\"Name\" LIKE '%b'",
                                  "{0}.\"Name\" ILIKE 'a%'",
                                  "{0}.\"Name\" > 'B'",
                                  "{0}.price < 2.5",
                                  "({0}.a = 1 OR {0}.b > 1)",
                                  "NOT {0}.b IN (3, 4)",
                                  "{0}.day < DATE '2025-01-01'",
                                  "({0}.a + {0}.b) / 2 = 1"};
  static const Choices outputs{"{0}.k",   "{0}.k",     "{0}.a",     "{0}.b",     "{0}.\"Name\"",
                               "{0}.day", "{0}.price", "{0}.a / 2", "{0}.k + 1", "7"};
  Choices letters{"r", "s", "t", "u", "v"};
  random.shuffle(letters);
  if (letters[0] == "u") std::swap(letters[0], letters[1]);
  const std::size_t count = random.between(1, 4);
  const auto alias = [&] { return fmt::format("x{}", random.below(count)); };
  Choices from;
  Choices where{"TRUE"};
  for (std::size_t i = 0; i < count; ++i) {
    if (i > 0 && random.chance(0.15)) {
      letters[i] = letters[0];
      if (random.chance(0.7)) where.push_back(fmt::format("x0.k = x{0}.k AND x0.a = x{0}.a", i));
    }
    from.push_back(fmt::format("{}{} x{}", letters[i], database, i));
    for (double odds = 0.9; i > 0 && random.chance(odds); odds = 0.2) {
      const std::size_t other = random.below(i);
      const std::string own = random.pick(numbers);
      const std::string sign = random.chance(0.9)   ? "="
                               : random.chance(0.6) ? "IS NOT DISTINCT FROM"
                                                    : "<";
      where.push_back(fmt::format("x{}.{} {} x{}.{}", i, own, sign, other, random.pick(numbers)));
    }
  }
  const auto some = [&](const Choices& forms, std::size_t how_many, Choices& into) {
    for (; how_many > 0; --how_many) {
      const std::string form = random.pick(forms);
      into.push_back(fmt::format(fmt::runtime(form), alias()));
    }
  };
  some(conditions, random.below(3), where);
  Choices columns;
  some(outputs, random.below(4), columns);
  const std::string body =
      fmt::format("FROM {} WHERE {}", fmt::join(from, ", "), fmt::join(where, " AND "));
  if (columns.empty()) return fmt::format("SELECT EXISTS (SELECT 1 {})", body);
  const std::string select = fmt::format("SELECT {} {}", fmt::join(columns, ", "), body);
  if (random.chance(0.05)) return select + " AND x0.b = 1 UNION " + select + " AND x0.b > 1";
  return select + (random.chance(0.1) ? " ORDER BY 1 DESC LIMIT 2" : "");
}

std::string random_atoms(std::size_t database, Random& random) {
  if (random.chance(0.3)) return path_query(database, random);
  static const Choices terms{"x", "x", "y", "y", "z", "w", "_", "'1'"};
  Choices forms{"e{}({} | {})", "f{}({} | {})", "g{}({} | {}, {})", "h{}({}, {} | {})",
                "z{}(| {}, {})"};
  random.shuffle(forms);
  Choices atoms;
  for (std::size_t i = 0, count = random.between(1, 4); i < count; ++i) {
    const std::string form = forms[random.chance(0.15) ? 0 : i];
    const std::array drawn{random.pick(terms), random.pick(terms), random.pick(terms)};
    atoms.push_back(fmt::format(fmt::runtime(form), database, drawn[0], drawn[1], drawn[2]));
  }
  const std::string body = fmt::format("{}", fmt::join(atoms, ", "));
  Choices head;
  for (const char* variable : {"x", "y", "w"}) {
    if (body.find(variable) != std::string::npos && random.chance(0.35))
      head.emplace_back(variable);
  }
  return fmt::format("q({}) :- {}", fmt::join(head, ", "), body);
}

SampleTable edge_values() {
  constexpr auto null = std::nullopt;
  return {"Edge \"cases\"",
          {{"id", "integer"},
           {"i", "integer"},
           {"j", "integer"},
           {"t", "text"},
           {"order`'by", "text"},
           {"p", "numeric(6,2)"},
           {"d", "date"},
           {"m", "timestamp"},
           {"f", "boolean"}},
          "id",
          {{"1", "7", "2", "Ab%c", "b", "2.50", "2024-02-29", "2024-02-29 23:59:58", "t"},
           {"2", "-7", "2", " \u00c9a_b ", "A%", "-2.50", "2023-12-31", "2023-01-01 00:00:00", "f"},
           {"3", "0", "-3", "", "", "0.05", "2024-01-31", "2024-03-31 12:30:00.25", null},
           {"4", null, "1", null, "x", null, null, null, "t"},
           {"5", "3", null, "it's a\\b ${x} *[?]", null, "-0.45", "2025-03-30",
            "2024-12-31 01:02:03", "f"},
           {"6", "2", "5", "\u00e9B,a,b", ",", "19.99", "2024-12-01", "2024-12-01 00:00:00", "t"}}};
}

std::vector<std::string> edge_expressions() {
  return {"i / j",
          "i % j",
          "i / 2",
          "-i * j - -1",
          "abs(i)",
          "sign(i)",
          "sign(p)",
          "least(i, j)",
          "greatest(i, j, 1)",
          "least(t, u)",
          "nullif(i, 7)",
          "coalesce(i, j, 0)",
          "CASE WHEN i > 0 THEN j WHEN f THEN 9 END",
          "i IS DISTINCT FROM j",
          "i NOT IN (0, 7)",
          "i IN (j, NULL)",
          "i BETWEEN j AND 5",
          "NOT f OR i > 0",
          "f IS NOT TRUE",
          "p * i + 0.1",
          "p / 3",
          "p % 2",
          "p > 0.05",
          "p = 2.5",
          "round(p)",
          "round(p, 1)",
          "round(i)",
          "ceil(p)",
          "floor(p)",
          "trunc(p)",
          "p::integer",
          "p::numeric(5,1)",
          "i::numeric > p",
          "i::text",
          "f::text",
          "f::integer",
          "i::boolean",
          "d::text",
          "t < u",
          "t >= 'a'",
          "t = 'it''s a\\b ${x} *[?]'",
          "t LIKE 'a%'",
          "t LIKE '%\\%_'",
          "t LIKE '%*[?]'",
          "t LIKE '%\\\\\\b%'",
          "t LIKE '__a\\_%'",
          "t ILIKE 'aB%'",
          "t ILIKE '%\u00e9%'",
          "t NOT LIKE u",
          "t ILIKE u",
          "t || u",
          "lower(t)",
          "upper(t)",
          "initcap(t)",
          "length(t)",
          "octet_length(t)",
          "trim(t)",
          "ltrim(t)",
          "rtrim(t)",
          "btrim(t, 'Ac ')",
          "ltrim(t, u)",
          "rtrim(t, 'b,')",
          "substr(t, 2)",
          "substr(t, 2, 2)",
          "substr(t, i)",
          "substr(t, j, 5)",
          "left(t, 2)",
          "right(t, 2)",
          "left(t, j)",
          "right(t, j)",
          "lpad(t, 6, 'xy')",
          "rpad(t, 3, '.')",
          "strpos(t, u)",
          "starts_with(t, u)",
          "replace(t, u, '+')",
          "translate(t, 'ab', 'x')",
          "reverse(t)",
          "repeat(t, 2)",
          "split_part(t, ',', 2)",
          "d + i",
          "d - j",
          "d - DATE '2024-01-01'",
          "d + INTERVAL '1 month'",
          "m - INTERVAL '2 days'",
          "m + INTERVAL '1 year 90 minutes'",
          "d < m",
          "m::date",
          "d < DATE '2024-01-01' + INTERVAL '1 month'",
          "extract(year FROM d)",
          "extract(quarter FROM d)",
          "extract(month FROM m)",
          "extract(day FROM d)",
          "extract(hour FROM m)",
          "extract(minute FROM m)",
          "extract(dow FROM d)",
          "extract(doy FROM m)",
          "date_trunc('year', m)",
          "date_trunc('month', m)",
          "date_trunc('day', m)",
          "make_date(2024, abs(j), 1)"};
}

}  // namespace certus::test
