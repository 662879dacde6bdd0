#include "tests/support/random_sql.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>

#include "tests/support/random_expressions.hpp"

namespace certus::test {
namespace {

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
      while (sorts.size() < width) sorts += random_.chance(0.03) ? 'v' : expressions_.any_sort();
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

  bool has_room() { return tables_used_ < 4; }
  std::string derived_sorts() { return {'i', expressions_.any_sort()}; }
  static std::string column_list(std::string_view sorts) {
    return sorts.size() == 2 ? "(k, v)" : "(k)";
  }

  /// A comparison of a column from each side.
  std::string link(const SqlColumns& left, const SqlColumns& right) {
    for (int attempt = 0; attempt < 20; ++attempt) {
      const SqlColumn& one = random_.pick(left);
      const SqlColumn& other = random_.pick(right);
      const std::string sorts{std::min(one.sort, other.sort), std::max(one.sort, other.sort)};
      if (one.sort != other.sort && sorts != "in" && sorts != "ds") continue;
      return one.text + ' ' + (random_.chance(0.5) ? "=" : expressions_.comparison()) + ' ' +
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
          source.text +=
              expressions_.expand(random_.chance(0.5) ? " OR $b" : " AND $b", 'b', joined, 1);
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
      return expressions_.expression('b', scope, static_cast<int>(random_.between(0, 2)));
    }
    const std::uint64_t form = random_.below(8);
    if (form == 0)
      return expressions_.expand("$b OR ", 'b', scope, 1)
                 .insert(0, "(")
                 .append(subquery_test(scope, depth)) +
             ')';
    if (form == 1)
      return expressions_.expand("NOT ($b AND NOT ", 'b', scope, 1)
                 .append(subquery_test(scope, depth)) +
             ')';
    return subquery_test(scope, depth);
  }

  std::string subquery_test(const SqlColumns& scope, int depth) {
    const std::uint64_t form = random_.below(6);
    if (form < 2) return "EXISTS (" + subquery("i", scope, depth - 1) + ')';
    const std::string sorts =
        form == 2 ? derived_sorts() : std::string(1, random_.pick(scope).sort);
    std::string text = '(' + expressions_.expression(sorts[0], scope, form == 3 ? 1 : 0);
    if (form == 2) text += ", " + expressions_.expression(sorts[1], scope, 0);
    text += form == 5 ? ") " + expressions_.comparison() + " ANY (" : ") IN (";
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
      const std::string value =
          expressions_.expression(sorts[i], scope, random_.chance(0.6) ? 0 : 2);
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
      text += random_.pick(
          std::vector<std::string_view>{" UNION ", " UNION ", " UNION ALL ", " INTERSECT "});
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
      query.text += random_.pick(
          std::vector<std::string_view>{"", " ASC", " DESC", " NULLS FIRST", " DESC NULLS LAST"});
    }
    query.is_ordered = true;
    if (random_.chance(0.4)) query.limit = random_.below(4);
    if (random_.chance(0.2)) query.offset = 1;
  }

  Random& random_;
  RandomExpressions expressions_{random_};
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
