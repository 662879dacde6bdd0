#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "solver/model/expression.hpp"
#include "solver/rewriting/dialect.hpp"

namespace certus {

/// Spells expressions so that an engine computes what PostgreSQL does in the C collation, or
/// refuses them by name. A division by zero gives NULL, since an engine may evaluate it on rows
/// that the query does not reach.
class ExpressionSql {
 public:
  /// Spells a column or a variable.
  using InputName = std::function<std::string(const Expression& input)>;

  ExpressionSql(SqlDialect dialect, InputName name) : dialect_(dialect), name_(std::move(name)) {}

  /// For a place where it stands alone.
  [[nodiscard]] std::string whole(const Expression& expression) const;
  /// In parentheses, if an operator beside it could split it.
  [[nodiscard]] std::string operand(const Expression& expression) const;
  /// For a place between two ANDs.
  [[nodiscard]] std::string conjunct(const Expression& expression) const;

 private:
  [[nodiscard]] std::string spell(const Expression& expression) const;
  [[nodiscard]] std::string listed(std::span<const Expression> expressions) const;
  [[nodiscard]] std::string in_byte_order(const Expression& expression) const;
  [[nodiscard]] std::string connective(const Expression& expression) const;
  [[nodiscard]] std::string comparison(const Expression& expression, std::string_view sign) const;
  [[nodiscard]] std::string choice(const Expression& expression) const;
  [[nodiscard]] std::string extreme(const Expression& expression) const;
  [[nodiscard]] std::string pattern_match(const Expression& expression) const;
  [[nodiscard]] std::string arithmetic(const Expression& expression) const;
  [[nodiscard]] std::string division(const Expression& expression) const;
  [[nodiscard]] std::string calendar_arithmetic(const Expression& expression) const;
  // In function_sql.cpp.
  [[nodiscard]] std::string cast(const Expression& expression) const;
  [[nodiscard]] std::string call(const Expression& expression) const;
  [[nodiscard]] std::string calendar_field(const Expression& expression) const;
  /// Fills {0}, {1} and so on with the operands.
  [[nodiscard]] std::string filled(std::string_view form, std::span<const Expression> with) const;

  SqlDialect dialect_;
  InputName name_;
};

}  // namespace certus
