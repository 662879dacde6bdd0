#pragma once

#include <string>
#include <vector>

namespace certus {

struct ReadOptions {
  /// Whether the first row of a table names its columns.
  bool header = true;
  /// Cells with one of these texts equal nothing, as NULL does in SQL.
  std::vector<std::string> null_texts;
  /// Remembers the rows behind each fact, which shares and explanations need.
  bool keep_origins = false;
};

}  // namespace certus
