#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "solver/sources/workbook/cell_text.hpp"
#include "solver/sources/workbook/package.hpp"

namespace certus {

/// Gathers a shared or inline string from its runs, and leaves out its phonetic reading.
class RichText {
 public:
  void open(std::string_view element) { is_phonetic_ |= element == "rPh"; }
  void close(std::string_view element, std::string_view text, std::string& out) {
    if (element == "t" && !is_phonetic_) append_cell_string(out, text);
    is_phonetic_ &= element != "rPh";
  }

 private:
  bool is_phonetic_ = false;
};

/// What the sheets of a workbook have in common. Members throw `InputError` or `LimitReached`.
struct Workbook {
  struct SheetEntry {
    std::string name;
    std::string part;
    bool is_hidden = false;
  };

  /// Reads only the list of sheets.
  Workbook(Bytes archive, std::string file_place, const Budget& budget);
  /// Fills `strings`, `string_starts` and `formats`, unless that was done.
  void read_shared_parts(const Budget& budget);

  std::string place;
  Package package;
  std::vector<Package::Relationship> relationships;
  /// Worksheets, without charts.
  std::vector<SheetEntry> sheets;
  DateSystem dates = DateSystem::excel_1900;
  /// Its writer could not compute formulas, and asks that to be done on opening.
  bool awaits_calculation = false;

  /// The shared strings, where each starts, and where the last one ends.
  std::string strings;
  std::vector<std::size_t> string_starts;
  /// By a cell's style.
  std::vector<NumberFormat> formats;
};

}  // namespace certus
