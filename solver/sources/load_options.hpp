#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "solver/files/folding.hpp"

namespace certus {

enum class TextFormat { facts, table, json };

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
};

}  // namespace certus
