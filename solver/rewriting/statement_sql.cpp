#include "solver/rewriting/statement_sql.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "certus/error.hpp"
#include "solver/query/schema/names.hpp"

namespace certus {
namespace {

/// The name of the column behind a position of an atom. `declared` may be empty.
std::string position_name(const Signature& signature, std::size_t position,
                          std::span<const std::string> declared) {
  const ColumnRef column = signature.columns.empty() ? position + 1 : signature.columns[position];
  if (const auto* name = std::get_if<std::string>(&column)) {
    if (declared.empty()) return *name;
    if (const auto found = find_name(declared, *name)) return declared[*found];
    throw InputError(
        fmt::format("{} has no column {}{}", signature.name, *name, suggest_name(declared, *name)));
  }
  const std::size_t number = std::get<std::size_t>(column);
  if (declared.empty()) {
    throw InputError(
        fmt::format("SQL cannot pick column {} of {} by its number; name the column, "
                    "or describe the table with --schema",
                    number, signature.name));
  }
  if (number > declared.size() ||
      (signature.columns.empty() && signature.arity != declared.size())) {
    throw InputError(fmt::format("the schema gives {} {} columns, which does not fit the query",
                                 signature.name, declared.size()));
  }
  return declared[number - 1];
}

}  // namespace

StatementSql::StatementSql(const Question& question, const Schema& schema, SqlDialect dialect)
    : script(dialect), question_(question), dialect_(dialect) {
  for (const Table& table : question.tables) script.reserve(table.name);
  for (const Table& table : question.tables) tables_.push_back(describe(table, schema));
  UniqueNames names;
  for (const ResultColumn& column : question.columns) {
    result_names_.push_back(quoted(names.take(column.name)));
  }
}

TableSql StatementSql::describe(const Table& table, const Schema& schema) {
  const Table* const declared = table.signature ? schema.find_table(table.name) : nullptr;
  const std::string& name = declared != nullptr ? declared->name : table.name;
  TableSql result{name, quoted(name), column_names(table), table.key};
  // A dot parts a schema from its table, unless the query quotes the two as one name.
  const std::size_t dot = name.find('.');
  const bool is_one_name =
      question_.language == Language::sql &&
      question_.text.find(quoted_name(name, SqlDialect::postgres)) != std::string::npos;
  if (dot != std::string::npos && !is_one_name) {
    result.source = quoted(name.substr(0, dot)) + '.' + quoted(name.substr(dot + 1));
  }
  if (!table.signature) return result;
  const Signature& signature = *table.signature;
  const bool is_nameless = declared == nullptr && signature.columns.empty();
  const auto names = declared != nullptr ? column_names(*declared) : std::vector<std::string>();
  for (std::size_t i = 0; i < signature.arity; ++i) {
    result.columns[i] =
        is_nameless ? fmt::format("c{}", i + 1) : position_name(signature, i, names);
  }
  if (is_nameless && signature.arity > 0) {
    const std::string numbered = script.new_name(name, "rows");
    script.add(fmt::format("The columns of {}, by position.", plain_word(name)),
               fmt::format("{} ({})", numbered, fmt::join(result.columns, ", ")),
               "SELECT * FROM " + result.source);
    result.source = numbered;
  }
  return result;
}

std::string StatementSql::quoted(std::string_view name) const {
  return quoted_name(name, dialect_);
}

std::string StatementSql::column(std::string_view alias, std::string_view name) const {
  return fmt::format("{}.{}", alias, quoted(name));
}

ExpressionSql StatementSql::on_rows(const TableSql& table, const std::string& alias) const {
  return {dialect_, [this, &table, alias](const Expression& input) {
            const std::string cell = column(alias, table.columns[input.index]);
            const bool is_padded = input.type.kind == TypeKind::text && input.type.length > 0;
            return is_padded ? "rtrim(" + cell + ')' : cell;
          }};
}

std::string StatementSql::equality(const std::string& left, const std::string& right,
                                   bool is_null_safe) const {
  return fmt::format("{} {} {}", left, is_null_safe ? null_safe_equality(dialect_) : "=", right);
}

void StatementSql::add_result(SelectText& select, const Conjunction& conjunction,
                              const IdVector<VariableId, std::string>& values) const {
  const ExpressionSql sql(
      dialect_, [&](const Expression& input) { return values[to_id<VariableId>(input.index)]; });
  for (const Expression& condition : conjunction.conditions) {
    select.where.push_back(sql.conjunct(condition));
  }
  for (std::size_t i = 0; i < result_names_.size(); ++i) {
    select.columns.push_back(sql.whole(conjunction.outputs[i]) + " AS " + result_names_[i]);
  }
  if (!result_names_.empty()) return;
  select.columns = {"1"};
  select.is_distinct = false;
}

/// Ties are broken as in the list that `solve` prints.
std::string StatementSql::ordering(const std::string& source) const {
  std::vector<SortKey> keys = question_.order;
  const bool is_cut = question_.limit || question_.offset > 0;
  for (std::size_t column = 0; column < result_names_.size() && is_cut; ++column) {
    if (std::ranges::count(keys, column, &SortKey::column) == 0)
      keys.push_back({column, false, true});
  }
  std::vector<std::string> items;
  for (const SortKey& key : keys) {
    const bool is_text = question_.columns[key.column].type.kind == TypeKind::text;
    items.push_back(fmt::format("{}{}{} NULLS {}", result_names_[key.column],
                                is_text && dialect_ == SqlDialect::postgres ? " COLLATE \"C\"" : "",
                                key.descending ? " DESC" : "", key.nulls_first ? "FIRST" : "LAST"));
  }
  std::string text = fmt::format("SELECT * FROM {}\nORDER BY {}", source, fmt::join(items, ", "));
  if (question_.limit) {
    text += fmt::format("\nLIMIT {}", *question_.limit);
  } else if (is_cut && dialect_ == SqlDialect::sqlite) {
    text += "\nLIMIT -1";
  }
  return question_.offset > 0 ? text + fmt::format("\nOFFSET {}", question_.offset) : text;
}

std::string StatementSql::finish(std::string_view comment, std::span<const SelectText> selects,
                                 bool is_ordered) {
  std::string text;
  for (const SelectText& select : selects) {
    text += text.empty() ? select.text() : on_new_line("UNION") + on_new_line(select.text());
  }
  if (selects.empty()) {
    SelectText nothing{.where = {"1 = 0"}};
    for (const std::string& name : result_names_) nothing.columns.push_back("NULL AS " + name);
    if (result_names_.empty()) nothing.columns = {"1"};
    text = nothing.text();
  }
  if (result_names_.empty()) {
    text = "SELECT EXISTS (" + indented(text) + "\n) AS holds";
  } else if (is_ordered && (!question_.order.empty() || question_.limit || question_.offset > 0)) {
    const std::string answers = script.new_name("all", "answers");
    script.add("The answers, before they are sorted and cut.", answers, text);
    text = ordering(answers);
  }
  return script.finish(comment, text);
}

}  // namespace certus
