#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace certus {

enum class TextFormat { facts, table, json };

/// How a text table holds a quote, a separator or a line break in a cell.
enum class Quoting {
  /// In quotes, within which a quote is doubled: RFC 4180.
  doubled,
  /// Also behind a backslash.
  backslash,
  /// A quote is a character like any other.
  none,
};

/// Of dates that end in their year.
enum class DateOrder { day_first, month_first };

/// The flags that say how to read data. What is left unset is inferred from each file.
struct ReadOptions {
  /// Whether the first row of a table names its columns.
  bool header = true;
  /// Cells with one of these texts equal nothing, as NULL does in SQL.
  std::vector<std::string> null_texts{};

  /// Such as "orders=id" or "lines=order,line".
  std::vector<std::string> keys{};
  /// Such as "orders.zip=text".
  std::vector<std::string> types{};
  /// Keys and types as CREATE TABLE statements, in a text or in a file.
  std::string schema{};
  std::string schema_file{};

  std::optional<TextFormat> format{};
  std::optional<char> separator{};
  std::optional<Quoting> quoting{};
  /// The lines above a table.
  std::optional<std::size_t> skip_lines{};
  /// A name that iconv knows.
  std::optional<std::string> charset{};
  /// These two settle a column that can be read in two ways. The mark is a point or a comma.
  std::optional<DateOrder> date_order{};
  std::optional<char> decimal_mark{};
  /// Unquoted empty cells are NULL for atoms too, as they always are for SQL.
  bool empty_is_null = false;

  /// Differences between texts that are ignored: outer spaces, letter case, and those that
  /// Unicode's normal forms C and KC remove.
  bool trim = false;
  bool fold_case = false;
  bool fold_unicode = false;
  bool fold_compatible = false;

  /// Remembers the rows behind each fact, which shares and explanations need.
  bool keep_origins = false;
};

}  // namespace certus
