#pragma once

#include <string>
#include <string_view>

#include "solver/model/question.hpp"
#include "solver/query/binding/typing.hpp"
#include "solver/query/schema/catalogue.hpp"

namespace certus {

/// What binding SQL and binding rules share: a question that grows one select at a time.
class QuestionBuilder {
 public:
  /// `text` is what positions refer to.
  QuestionBuilder(std::string_view text, Catalogue& source);
  QuestionBuilder(const QuestionBuilder&) = delete;
  QuestionBuilder& operator=(const QuestionBuilder&) = delete;
  ~QuestionBuilder() = default;

  AliasId add_alias(const std::string& name, TableId table, bool multiplies, std::size_t position);
  [[nodiscard]] Table& table_of(AliasId alias) {
    return question.tables[select.aliases[alias].table];
  }
  /// With the type that the table has for it now.
  [[nodiscard]] Typed column(AliasId alias, std::size_t index, std::size_t position);
  void add_condition(Typed condition);
  /// Moves `select` into the question.
  void end_select(std::size_t position);
  /// Requires `columns` with their names and indices, and `aggregates` with their arguments. Adds
  /// the types of both.
  Question finish() &&;

  Catalogue& catalogue;
  Typing typing;
  Question question;
  Select select;

 private:
  std::string advise(const Expression& column, const Type& wanted);
  void add_conjunct(Expression condition);

  std::size_t atom_count_ = 0;
};

/// Puts the tables in the order of their first aliases, and drops those that have none.
void renumber_tables(Question& question);

}  // namespace certus
