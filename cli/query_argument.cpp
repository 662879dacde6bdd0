#include "cli/query_argument.hpp"

#include <filesystem>

#include "cli/console.hpp"
#include "solver/files/charset.hpp"
#include "solver/files/operand.hpp"
#include "solver/files/text_file.hpp"
#include "solver/query/sql/schema_reader.hpp"
#include "solver/sources/facts/cqa_reader.hpp"

namespace certus::cli {
namespace {

/// A query may end as a file's name does, in a comment or a qualified name.
bool names_a_query_file(const std::string& text) {
  std::error_code ignored;
  const std::string extension = file_extension(text);
  if (extension != ".cqa" && extension != ".sql") return false;
  return text.find_first_of(extension == ".sql" ? "( \n" : "(") == std::string::npos ||
         std::filesystem::exists(text, ignored);
}

Statement read_query_file(const std::string& path, const ParseOptions& options) {
  Bytes text = decode_text(read_bytes(path), path).bytes;
  if (file_extension(path) == ".sql") {
    return Statement::parse(text.view(), {.single_letters = options.single_letters, .file = path});
  }
  const FactFile file(std::move(text), path);
  if (!file.query()) throw InputError(path, 0, "there is no query: no line has q() :- ...");
  const Statement statement = *file.query();
  return options.single_letters ? Statement::parse(statement.text(), options) : statement;
}

}  // namespace

Option letters_option() {
  return {"letters", "", "read each letter in an atom as a variable, as in R(xu|xy)"};
}

std::vector<Option> schema_options() {
  return {{"key", "TABLE=COLUMN,...", "the primary key of a table, for SQL; repeatable", true},
          {"schema", "FILE", "take keys and types from CREATE TABLE statements or a pg_dump", true},
          {"type", "TABLE.COLUMN=TYPE",
           "the type of a column, such as text, integer, decimal or date; repeatable", true}};
}

Schema given_schema(const Arguments& arguments) {
  Schema schema;
  for (const std::string& flag : arguments.texts("key")) schema.add_key(flag);
  for (const std::string& flag : arguments.texts("type")) schema.add_type(flag);
  for (const std::string& path : arguments.texts("schema")) {
    read_schema(decode_text(read_bytes(path), path).bytes.view(), path, schema);
  }
  return schema;
}

Statement named_statement(const std::string& text, const Arguments& arguments) {
  const ParseOptions options{.single_letters = arguments.has("letters")};
  Statement statement =
      names_a_query_file(text) ? read_query_file(text, options) : Statement::parse(text, options);
  warn_all(statement.warnings());
  return statement;
}

std::optional<Statement> given_statement(const Arguments& arguments) {
  const auto text = arguments.text("query");
  return text ? std::optional(named_statement(*text, arguments)) : std::nullopt;
}

Question bound_question(const Statement& statement, const Arguments& arguments) {
  Question question = statement.bind(given_schema(arguments));
  require_some_key(question);
  return question;
}

Query named_query(const std::string& text, const Arguments& arguments) {
  const Statement statement = named_statement(text, arguments);
  if (statement.plain()) return *statement.plain();
  throw InputError(statement.language() == Language::sql
                       ? "SQL is not read by this command; write atoms, as in q(y) :- R(x | y)"
                       : "this command takes plain atoms: no comparisons, and no union of rules");
}

std::optional<Query> given_query(const Arguments& arguments) {
  const auto text = arguments.text("query");
  return text ? std::optional(named_query(*text, arguments)) : std::nullopt;
}

}  // namespace certus::cli
