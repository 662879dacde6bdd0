#include "solver/query/statement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <variant>

#include "solver/files/utf8.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/query/binding/bind_rules.hpp"
#include "solver/query/sql/bind.hpp"

namespace certus {

struct Statement::Syntax {
  /// What the tree's positions refer to.
  std::string text;
  std::variant<Rules, sql::ParsedQuery> tree;
};

namespace {

/// Decides whose error to show for a text that is not atoms.
bool looks_like_sql(std::string_view text) {
  constexpr std::array first_words{"select", "with",   "table",  "values", "insert",
                                   "update", "delete", "create", "explain"};
  Scanner in(text);
  if (in.at("--") || in.at("/*") || in.at("(")) return true;
  const std::string word = lower_case(in.take_word());
  if (std::ranges::count(first_words, word) > 0) return word == "select" || !in.at("(");
  return text.find('|') == std::string_view::npos &&
         lower_case(text).find(" from ") != std::string::npos;
}

template <class Work>
auto with_faults_placed_in(const std::string& file, const Work& work) {
  try {
    return work();
  } catch (const SyntaxError& error) {
    if (file.empty()) throw;
    throw InputError(file, error.line, error.what());
  }
}

}  // namespace

Statement Statement::parse(std::string_view text, const ParseOptions& options) {
  Statement statement =
      with_faults_placed_in(options.file, [&] { return parse_text(text, options.single_letters); });
  statement.file_ = options.file;
  return statement;
}

Statement Statement::parse_text(std::string_view text, bool single_letters) {
  Statement statement;
  std::optional<Rules> rules;
  try {
    rules = parse_rules(text, single_letters);
  } catch (const InputError&) {
    if (!looks_like_sql(text)) throw;
  }
  if (!rules) {
    sql::ParsedQuery query = sql::parse(text);
    statement.language_ = Language::sql;
    statement.text_ = text;
    statement.warnings_ = query.warnings;
    statement.table_names_ = query.table_names;
    statement.syntax_ = std::make_shared<const Syntax>(Syntax{std::string(text), std::move(query)});
    return statement;
  }
  statement.text_ = format_rules(*rules);
  statement.relations_ = rules->body.relations;
  for (const Signature& signature : statement.relations_)
    statement.table_names_.push_back(signature.name);
  if (rules->is_plain()) statement.plain_ = rules->body;
  if (auto warning = shorthand_warning(rules->body))
    statement.warnings_.push_back(std::move(*warning));
  statement.syntax_ = std::make_shared<const Syntax>(Syntax{std::string(text), std::move(*rules)});
  return statement;
}

Statement::Statement(Query query) : text_(format_query(query)), relations_(query.relations) {
  for (const Signature& signature : relations_) table_names_.push_back(signature.name);
  if (auto warning = shorthand_warning(query)) warnings_.push_back(std::move(*warning));
  plain_ = std::move(query);
}

bool Statement::needs_binding(Catalogue& catalogue) const {
  if (!plain_) return true;
  for (const Signature& signature : relations_) {
    const Table table = table_of_signature(signature);
    for (std::size_t column = 0; column < signature.arity; ++column) {
      const auto type = catalogue.declared_type(table, column);
      if (type && type->kind != TypeKind::text) return true;
    }
  }
  return false;
}

Question Statement::bind(Catalogue& catalogue) const {
  return with_faults_placed_in(file_, [&] { return bind_syntax(catalogue); });
}

Question Statement::bind_syntax(Catalogue& catalogue) const {
  if (!syntax_) {
    return bind_rules({*plain_, {{.end_atom = plain_->atoms.size(), .head = plain_->head}}}, text_,
                      catalogue);
  }
  if (const auto* rules = std::get_if<Rules>(&syntax_->tree))
    return bind_rules(*rules, syntax_->text, catalogue);
  return sql::bind_query(std::get<sql::ParsedQuery>(syntax_->tree).select, syntax_->text,
                         catalogue);
}

Question Statement::bind(const Schema& schema) const {
  SchemaCatalogue catalogue(schema, table_names_.size() == 1);
  return bind(catalogue);
}

void require_some_key(const Question& question) {
  if (!std::ranges::all_of(question.tables, &Table::is_trusted)) return;
  const Table& table = question.tables.front();
  throw InputError(printable(fmt::format(
      "no table has a key, so no rows can conflict; name one, as in --key {}={}, or give --schema",
      table.name, table.columns.empty() ? "id" : table.columns.front().name)));
}

}  // namespace certus
