#pragma once

#include <ostream>
#include <span>
#include <string>
#include <string_view>

namespace certus {

enum class CsvCells {
  /// A cell that a spreadsheet would run as a formula gets an apostrophe in front.
  guarded,
  /// Every cell reads back as it was given.
  raw,
};

/// One row with its line feed: separated by commas, and quoted only where needed.
std::string format_csv_row(std::span<const std::string_view> cells, CsvCells mode);

class CsvWriter {
 public:
  explicit CsvWriter(std::ostream& out, CsvCells mode = CsvCells::guarded)
      : out_(out), mode_(mode) {}

  void row(std::span<const std::string_view> cells);
  void row(std::span<const std::string> cells);

 private:
  std::ostream& out_;
  CsvCells mode_;
};

}  // namespace certus
