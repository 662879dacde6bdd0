#pragma once

// SQL that computes certain answers inside another engine. Bad input throws `InputError`.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace certus {

enum class SqlDialect { postgres, duckdb, sqlite, spark };

std::string_view to_text(SqlDialect dialect);
std::optional<SqlDialect> dialect_named(std::string_view name);

enum class RewritingStatus {
  found,
  /// A theorem says that no first-order query gives the certain answers.
  impossible,
  unknown,
};

std::string_view to_text(RewritingStatus status);

/// Two queries whose answers enclose the certain ones.
struct RewritingBounds {
  /// Some of the certain answers.
  std::string lower;
  /// The possible answers.
  std::string upper;
};

struct Rewriting {
  RewritingStatus status = RewritingStatus::unknown;
  /// One SELECT without a semicolon, if it was found.
  std::string sql;
  /// Why it was not.
  std::string reason;
  std::optional<RewritingBounds> bounds;
};

struct RewriteOptions {
  SqlDialect dialect = SqlDialect::postgres;
  /// The text of CREATE TABLE statements.
  std::string schema;
  /// As `--key` and `--type` take them: "orders=id", "orders.zip=text".
  std::vector<std::string> keys;
  std::vector<std::string> types;
  bool want_bounds = false;
};

/// `query` is SQL or atoms. What the dialect cannot say exactly is refused by name.
Rewriting rewrite(std::string_view query, const RewriteOptions& options = {});

}  // namespace certus
