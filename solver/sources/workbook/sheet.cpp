// A worksheet lists only the rows and cells that are in use, each perhaps with its position. A cell
// <c> has its type in t and its style in s; inside are a formula <f>, and a value <v> or an inline
// string <is>.

#include "solver/sources/workbook/sheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "solver/files/limits.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus {
namespace {

/// A to XFD.
constexpr std::size_t sheet_columns = 16'384;
constexpr std::size_t column_letters = 26;

std::optional<CellPosition> parse_position(std::string_view name) {
  std::size_t column = 0;
  for (; !name.empty() && is_letter(name[0]) && column <= sheet_columns; name.remove_prefix(1)) {
    column = column * column_letters + ((name[0] | 0x20) - 'a' + 1);
  }
  const auto row = parse_index(name);
  if (!row || column == 0 || column > sheet_columns) return std::nullopt;
  return CellPosition{*row, column - 1};
}

}  // namespace

class Sheet::Reader {
 public:
  Reader(Sheet& sheet, const std::string& place, const Budget& budget)
      : sheet_(sheet), place_(place), budget_(budget) {}

  void open(const XmlTag& tag) {
    if (tag.name == "sheetData") is_in_data_ = true;
    if (tag.name == "mergeCell") add_merged(tag.attribute("ref").value_or(""));
    if (!is_in_data_) return;
    if (tag.name == "row") start_row(tag);
    if (tag.name == "c") start_cell(tag);
    has_formula_ |= tag.name == "f";
    if (tag.name == "is") value_.emplace();
    rich_text_.open(tag.name);
  }

  void close(std::string_view name, std::string_view text) {
    if (name == "sheetData") is_in_data_ = false;
    if (!is_in_data_) return;
    if (value_) rich_text_.close(name, text, *value_);
    if (name == "v" && !value_) {
      const bool is_string = type_ == "str" || type_ == "inlineStr";
      if (is_string || !trimmed(text).empty()) {
        append_cell_string(value_.emplace(), is_string ? text : trimmed(text));
      }
    }
    if (name == "c") end_cell();
  }

  void finish() {
    const std::span<const SheetCell> cells = sheet_.cells_;
    for (std::size_t i = 0; i < row_starts_.size(); ++i) {
      const std::size_t end = i + 1 < row_starts_.size() ? row_starts_[i + 1] : cells.size();
      sheet_.rows_[i].cells = cells.subspan(row_starts_[i], end - row_starts_[i]);
    }
    // Formulas that yield "" are often filled down far below the data.
    std::erase_if(sheet_.rows_, [](const SheetRow& row) {
      return std::ranges::all_of(row.cells, [](const SheetCell& cell) {
        return cell.size == 0 && cell.kind != SheetCell::Kind::formula_without_value;
      });
    });
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(place_, 0, fmt::format("the cell {} {}", cell_name(position_), cause));
  }

  void start_row(const XmlTag& tag) {
    const std::uint64_t number = tag.number("r").value_or(position_.row + 1);
    if (number <= position_.row) {
      throw InputError(place_, 0, fmt::format("row {} is out of order", number));
    }
    position_ = {number, 0};
    next_column_ = 0;
  }

  void start_cell(const XmlTag& tag) {
    const auto name = tag.attribute("r");
    const auto named = name ? parse_position(*name) : CellPosition{position_.row, next_column_};
    if (!named || named->column >= sheet_columns) {
      throw InputError(place_, 0,
                       fmt::format("row {} has a cell outside the sheet", position_.row));
    }
    // A row without a number of its own takes that of its cells.
    const bool fits_row =
        next_column_ == 0 ? named->row >= position_.row : named->row == position_.row;
    position_ = *named;
    if (!fits_row || position_.row == 0 || position_.column < next_column_) fail("is out of order");
    next_column_ = position_.column + 1;
    type_ = tag.attribute("t").value_or("n");
    const std::size_t style = tag.number("s").value_or(0);
    const std::vector<NumberFormat>& formats = sheet_.workbook_.formats;
    format_ = style < formats.size() ? formats[style] : NumberFormat{};
    has_formula_ = false;
    value_.reset();
  }

  void end_cell() {
    if (!value_ && !has_formula_) return;
    using Kind = SheetCell::Kind;
    SheetCell cell{.start = sheet_.texts_.size(),
                   .column = static_cast<std::uint16_t>(position_.column),
                   .kind = !value_        ? Kind::formula_without_value
                           : type_ == "e" ? Kind::error
                           : has_formula_ ? Kind::formula
                                          : Kind::constant};
    std::size_t size = 0;
    if (value_ && type_ == "s") {
      const std::vector<std::size_t>& starts = sheet_.workbook_.string_starts;
      const auto index = parse_index(*value_);
      if (!index || *index >= starts.size() - 1) fail("refers to a string that the workbook lacks");
      cell.is_shared = true;
      cell.start = starts[*index];
      size = starts[*index + 1] - cell.start;
    } else if (value_) {
      size = sheet_.texts_.append(own_text(*value_)).size() - cell.start;
    }
    if (size > max_line_bytes) fail("is too long");
    cell.size = static_cast<std::uint32_t>(size);
    if (sheet_.rows_.empty() || sheet_.rows_.back().number != position_.row) {
      sheet_.rows_.push_back({position_.row, {}});
      row_starts_.push_back(sheet_.cells_.size());
    } else if (sheet_.cells_.back().column >= cell.column) {
      fail("is out of order");
    }
    sheet_.cells_.push_back(cell);
    budget_.check_memory(2 * (sheet_.texts_.size() + sheet_.cells_.size() * sizeof cell +
                              sheet_.rows_.size() * sizeof(SheetRow)),
                         place_);
  }

  [[nodiscard]] std::string own_text(const std::string& value) const {
    if (type_ == "n") {
      if (auto text = number_cell_text(value, format_, sheet_.workbook_.dates)) return *text;
      fail("should hold a number, but has " + excerpt(value));
    }
    if (type_ == "b") return value == "0" || value == "false" ? "false" : "true";
    if (type_ == "d") return date_cell_text(value, format_);
    if (type_ == "str" || type_ == "inlineStr" || type_ == "e") return value;
    fail("has the unknown type " + excerpt(type_));
  }

  void add_merged(std::string_view range) {
    const std::size_t colon = range.find(':');
    const auto first = parse_position(range.substr(0, colon));
    const auto last = parse_position(range.substr(colon + 1));
    if (first && last) sheet_.merged_.push_back({*first, *last});
  }

  Sheet& sheet_;
  const std::string& place_;
  const Budget& budget_;
  std::vector<std::size_t> row_starts_;
  bool is_in_data_ = false;
  RichText rich_text_;

  CellPosition position_;
  std::size_t next_column_ = 0;
  std::string type_;
  NumberFormat format_;
  bool has_formula_ = false;
  std::optional<std::string> value_;
};

Sheet::Sheet(Workbook& workbook, const std::string& part, const std::string& place,
             const Budget& budget)
    : workbook_(workbook) {
  workbook.read_shared_parts(budget);
  Reader reader(*this, place, budget);
  workbook.package.read_part(
      part,
      {[&](const XmlTag& tag) { reader.open(tag); },
       [&](std::string_view name, std::string_view text) { reader.close(name, text); }},
      budget);
  reader.finish();
}

std::string cell_name(CellPosition position) {
  std::string letters;
  for (std::size_t rest = position.column + 1; rest > 0; rest = (rest - 1) / column_letters) {
    letters.insert(letters.begin(), static_cast<char>('A' + (rest - 1) % column_letters));
  }
  return letters + std::to_string(position.row);
}

}  // namespace certus
