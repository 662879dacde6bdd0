#pragma once

// The way to libpg_query, for this folder alone.

#include <pg_query/pg_query.pb-c.h>

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/model/value.hpp"

namespace certus::sql {

inline constexpr std::size_t max_sql_bytes = std::size_t{1} << 20;

using PgNode = PgQuery__Node;
using PgNodes = std::span<PgNode* const>;

/// PostgreSQL's own parse of a text, which must outlive it.
class ParseTree {
 public:
  /// Throws `SyntaxError`, also for a text that is too long or too deeply nested to parse safely.
  explicit ParseTree(std::string_view text);

  [[nodiscard]] std::span<PgQuery__RawStmt* const> statements() const {
    return {tree_->stmts, tree_->n_stmts};
  }
  /// Where this keyword first stands, perhaps right before another; 0 if nowhere. The tree has no
  /// positions for clauses and joins.
  [[nodiscard]] std::size_t position_of(PgQuery__Token keyword,
                                        std::optional<PgQuery__Token> next = std::nullopt) const;
  [[noreturn]] void fail(std::size_t position, std::string_view cause) const;

 private:
  struct Token {
    PgQuery__Token kind;
    std::size_t position;
  };
  struct FreeTree {
    void operator()(PgQuery__ParseResult* tree) const;
  };

  void scan(const std::string& text);
  void refuse_deep_nesting() const;

  std::string_view text_;
  std::vector<Token> tokens_;
  std::unique_ptr<PgQuery__ParseResult, FreeTree> tree_;
};

/// PostgreSQL gives -1 for what it made up.
inline std::size_t position_at(std::int32_t location) { return location < 0 ? 0 : location; }
/// The texts of those nodes that are names.
std::vector<std::string> names_in(PgNodes nodes);
/// "orders" or "sales.orders".
std::string qualified_name(const PgQuery__RangeVar& table);
/// The whole numbers in brackets after a type's name; none if something else stands there.
std::optional<std::vector<int>> type_modifiers(const PgQuery__TypeName& name);
/// None for an array, or a type that Certus does not know.
std::optional<Type> named_type(const PgQuery__TypeName& name);

}  // namespace certus::sql
