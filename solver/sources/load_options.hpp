#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "certus/read_options.hpp"
#include "solver/files/folding.hpp"
#include "solver/query/schema/schema.hpp"

namespace certus {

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

/// Whether it may be `LoadOptions::separator`.
inline bool can_separate(char byte) {
  return byte > 0 && static_cast<unsigned char>(byte) < 0x80 && byte != '"' && byte != '\r' &&
         byte != '\n';
}

}  // namespace certus
