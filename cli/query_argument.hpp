#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "solver/query/statement.hpp"

namespace certus::cli {

/// `--letters`, which all functions below obey.
Option letters_option();
/// `--schema`, `--key` and `--type`.
std::vector<Option> schema_options();
Schema given_schema(const Arguments& arguments);

/// The query that `text` spells, or that of the `.sql` or `.cqa` file which it names. Prints its
/// warnings.
Statement named_statement(const std::string& text, const Arguments& arguments);
/// The query of `--query`, if that was given.
std::optional<Statement> given_statement(const Arguments& arguments);

/// For commands without data: bound to what `schema_options` declare.
Question bound_question(const Statement& statement, const Arguments& arguments);

/// These two are for commands that take only plain atoms.
Query named_query(const std::string& text, const Arguments& arguments);
std::optional<Query> given_query(const Arguments& arguments);

}  // namespace certus::cli
