#include "solver/sources/workbook/sheet_layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/sources/names.hpp"

namespace certus {
namespace {

using SheetRows = std::span<const SheetRow>;

/// The header is looked for in so many rows.
constexpr std::size_t inspected_rows = 100;

std::vector<std::string> row_texts(const Sheet& sheet, const SheetRow& row) {
  std::vector<std::string> texts;
  texts.reserve(row.cells.size());
  for (const SheetCell& cell : row.cells) texts.emplace_back(trimmed(sheet.text(cell)));
  return texts;
}

std::size_t filled_count(const SheetRow& row) {
  return std::ranges::count_if(row.cells, [](const SheetCell& cell) { return cell.size > 0; });
}

/// The rows of a title have one cell, or form a paragraph that is narrower than the next one.
std::size_t title_length(SheetRows rows) {
  const auto width = [](SheetRows some) {
    std::size_t most = 0;
    for (const SheetRow& row : some) most = std::max(most, filled_count(row));
    return most;
  };
  for (std::size_t first = 0; first + 1 < rows.size();) {
    std::size_t end = first + 1;
    while (end < rows.size() && rows[end].number == rows[end - 1].number + 1) ++end;
    const SheetRows paragraph = rows.subspan(first, end - first);
    const bool is_short = end < rows.size() && paragraph.size() <= rows.size() - end;
    if (is_short && width(paragraph) < filled_count(rows[end])) {
      first = end;
    } else if (filled_count(rows[first]) == 1 && width(rows.subspan(first + 1)) > 1 &&
               // Above the second of two columns, it is a header that leaves the first unnamed.
               (rows[first].cells[0].column <= rows[first + 1].cells[0].column ||
                width(rows.subspan(first + 1)) > 2)) {
      ++first;
    } else {
      return first;
    }
    if (first + 1 == rows.size()) return first;
  }
  return 0;
}

std::size_t header_index(const Sheet& sheet, SheetRows rows, const TableHint& hint) {
  rows = rows.first(std::min(rows.size(), inspected_rows));
  const std::size_t after_title = title_length(rows);
  const auto has_names = [&](std::size_t index) {
    const std::vector<std::string> texts = row_texts(sheet, rows[index]);
    return std::ranges::none_of(
        hint.names, [&](const std::string& name) { return match_name(name, texts).empty(); });
  };
  // A title may be the very name of a column.
  if (rows.empty() || has_names(after_title)) return after_title;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (has_names(i)) return i;
  }
  return after_title;
}

void warn_of_odd_rows(const Sheet& sheet, const SheetRow* header, SheetRows rows,
                      const std::string& place, const ReadContext& context) {
  const auto warn = [&](const SheetRow& row, std::string_view cause) {
    context.warnings.push_back(fmt::format("{}, row {}: {}", place, row.number, cause));
  };
  const auto text = [&](const SheetCell& cell) { return sheet.text(cell); };
  if (header != nullptr) {
    const auto is_number = [](std::string_view cell) {
      return !cell.empty() && cell.find_first_not_of("0123456789.-") == std::string_view::npos;
    };
    if (std::ranges::any_of(header->cells, is_number, text)) {
      warn(*header, "this is taken as the header, but looks like data; if it is, give --no-header");
    }
    const auto repeat = std::ranges::find_if(rows, [&](const SheetRow& row) {
      return std::ranges::equal(row.cells, header->cells, {}, text, text);
    });
    if (repeat != rows.end()) warn(*repeat, "this repeats the header, and is read as data");
  }
  if (rows.size() < 2) return;
  const SheetRow& last = rows.back();
  const std::string label = lower_case(trimmed(text(last.cells[0])));
  constexpr std::array totals{"total", "totals", "total:", "sum", "grand total", "subtotal"};
  const bool stands_apart = last.number > rows[rows.size() - 2].number + 1 &&
                            filled_count(last) < filled_count(rows.front());
  if (std::ranges::count(totals, label) > 0 || stands_apart) {
    warn(last, "this looks like a total or a note, and is read as data");
  }
}

}  // namespace

SheetLayout find_sheet_layout(const Sheet& sheet, const TableHint& hint, const std::string& place,
                              const ReadContext& context) {
  const LoadOptions& options = context.options;
  SheetRows rows = sheet.rows();
  if (options.skip_lines) {
    rows = {std::ranges::upper_bound(rows, *options.skip_lines, {}, &SheetRow::number), rows.end()};
  } else if (const std::size_t title = options.header ? header_index(sheet, rows, hint) : 0) {
    context.warnings.push_back(fmt::format(
        "{}: the header is taken from row {}, below the title {}; --skip-lines N settles that",
        place, rows[title].number, excerpt(sheet.text(rows[0].cells[0]))));
    rows = rows.subspan(title);
  }
  if (rows.empty()) throw InputError(place, 0, "the sheet is empty");

  std::vector<bool> is_used;
  for (const SheetRow& row : rows) {
    is_used.resize(std::max<std::size_t>(is_used.size(), row.cells.back().column + 1));
    for (const SheetCell& cell : row.cells) is_used[cell.column] = true;
  }
  const SheetRow* const header = options.header ? &rows.front() : nullptr;
  std::vector<std::string_view> names(is_used.size());
  if (header != nullptr) {
    for (const SheetCell& cell : header->cells) names[cell.column] = trimmed(sheet.text(cell));
  }
  SheetLayout layout{.rows = rows.subspan(header != nullptr ? 1 : 0)};
  for (std::size_t position = 0; position < is_used.size(); ++position) {
    // Columns that are picked by number count from A.
    if (!is_used[position] && hint.highest_number == 0) continue;
    const std::size_t index = layout.columns.size();
    const bool is_declared = header == nullptr && index < hint.declared_names.size();
    layout.columns.push_back(
        {is_declared ? hint.declared_names[index] : std::string(names[position]), ""});
    layout.positions.push_back(position);
  }
  warn_of_odd_rows(sheet, header, layout.rows, place, context);
  return layout;
}

}  // namespace certus
