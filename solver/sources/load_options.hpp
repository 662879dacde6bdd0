#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "solver/files/folding.hpp"
#include "solver/query/schema/schema.hpp"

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

/// What is left unset is inferred from each file.
struct LoadOptions {
  bool header = true;
  /// Cells with one of these texts become `null_element`.
  std::vector<std::string> null_texts;
  Folding folding;
  /// An ASCII character other than the quote and the line ends.
  std::optional<char> separator;
  /// The lines above a table.
  std::optional<std::size_t> skip_lines;
  /// A name that iconv knows.
  std::optional<std::string> charset;
  std::optional<TextFormat> format;
  std::optional<Quoting> quoting;
  /// Unquoted empty cells are NULL for atoms too, as they always are for SQL.
  bool empty_is_null = false;
  std::optional<DateOrder> date_order;
  /// A point or a comma.
  std::optional<char> decimal_mark;
  /// Keys and types.
  Schema schema;

  /// Lets rows that can join nothing be treated as failing. The facts then depend on more than the
  /// query and the rows of their own table, so a certificate needs this off.
  bool prune = true;
  /// Fills `Instance::origins`.
  bool keep_origins = false;
};

}  // namespace certus
