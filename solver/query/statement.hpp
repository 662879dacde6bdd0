#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "solver/model/question.hpp"
#include "solver/query/schema/catalogue.hpp"

namespace certus {

struct ParseOptions {
  /// Each letter of an atom's terms, with its digits and primes, is a variable: `R(xu|xy)`.
  bool single_letters = false;
  /// The file that is the text, if any. Faults of parsing and binding then name it and their line.
  std::string file{};
};

/// A query as written, before it meets data: plain atoms, atoms with comparisons or unions, or SQL.
class Statement {
 public:
  /// Throws `InputError`, with a caret under the fault.
  static Statement parse(std::string_view text, const ParseOptions& options = {});
  /// Requires plain atoms.
  Statement(Query query);  // NOLINT(google-explicit-constructor)

  [[nodiscard]] Language language() const { return language_; }
  /// What `parse` reads back without options. One line, if it is atoms.
  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  /// Set for plain atoms, which need no binding unless types are declared.
  [[nodiscard]] const std::optional<Query>& plain() const { return plain_; }
  /// The relations of atoms, plain or not. Empty for SQL.
  [[nodiscard]] const IdVector<RelationId, Signature>& relations() const { return relations_; }
  /// Each once, as `Catalogue::find_table` will be asked for them.
  [[nodiscard]] const std::vector<std::string>& table_names() const { return table_names_; }

  /// False for plain atoms none of whose columns has a declared type other than text.
  [[nodiscard]] bool needs_binding(Catalogue& catalogue) const;
  /// Throws `InputError`, with a caret. A question in which no table has a key is not refused here.
  [[nodiscard]] Question bind(Catalogue& catalogue) const;
  /// Without data.
  [[nodiscard]] Question bind(const Schema& schema) const;

 private:
  struct Syntax;

  Statement() = default;
  static Statement parse_text(std::string_view text, bool single_letters);
  [[nodiscard]] Question bind_syntax(Catalogue& catalogue) const;

  Language language_ = Language::atoms;
  std::string text_;
  std::string file_;
  std::vector<std::string> warnings_;
  std::optional<Query> plain_;
  IdVector<RelationId, Signature> relations_;
  std::vector<std::string> table_names_;
  std::shared_ptr<const Syntax> syntax_;
};

/// Throws `InputError`, showing the flag, if every table of the question is trusted.
void require_some_key(const Question& question);

}  // namespace certus
