#include "solver/sources/workbook/workbook_source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "solver/base/stage.hpp"
#include "solver/files/operand.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/sources/names.hpp"
#include "solver/sources/workbook/sheet_layout.hpp"

namespace certus {
namespace {

class SheetTable : public SourceTable {
 public:
  SheetTable(Workbook& workbook, const Workbook::SheetEntry& entry, const TableHint& hint,
             const ReadContext& context)
      : place_(fmt::format("{}, sheet '{}'", workbook.place, printable(entry.name))),
        awaits_calculation_(workbook.awaits_calculation),
        sheet_(workbook, entry.part, place_, context.budget),
        layout_(find_sheet_layout(sheet_, hint, place_, context)) {}

  [[nodiscard]] std::string place() const override { return place_; }
  [[nodiscard]] const std::vector<SourceColumn>& columns() const override {
    return layout_.columns;
  }
  [[nodiscard]] std::size_t row_count() const { return layout_.rows.size(); }

  void scan(const ScanRequest& request, const BatchSink& sink,
            const ReadContext& context) override {
    std::vector<std::size_t> positions;
    for (const std::size_t column : request.columns) {
      positions.push_back(layout_.positions[column]);
      warn_of_merged_cells(positions.back(), context);
    }
    std::vector<bool> has_warned(positions.size());
    BatchBuilder batch(positions.size());
    for (const SheetRow& row : layout_.rows) {
      for (std::size_t i = 0; i < positions.size(); ++i) {
        const auto cell = std::ranges::lower_bound(row.cells, positions[i], {}, &SheetCell::column);
        if (cell == row.cells.end() || cell->column != positions[i]) {
          request.empty_is_null ? batch.add_null() : batch.add("");
          continue;
        }
        if (const auto doubt = doubt_about(*cell, row); doubt && !has_warned[i]) {
          context.warnings.push_back(*doubt);
          has_warned[i] = true;
        }
        batch.add(sheet_.text(*cell));
      }
      batch.end_row(row.number);
      if (!batch.is_full()) continue;
      context.budget.check();
      batch.deliver(sink);
    }
    batch.deliver(sink);
  }

 private:
  /// Throws if the cell has no value at all.
  [[nodiscard]] std::optional<std::string> doubt_about(const SheetCell& cell,
                                                       const SheetRow& row) const {
    using Kind = SheetCell::Kind;
    if (cell.kind == Kind::constant || (cell.kind == Kind::formula && !awaits_calculation_)) {
      return std::nullopt;
    }
    const std::string where =
        fmt::format("{}, cell {}", place_, cell_name({row.number, cell.column}));
    const std::string remedy = "; open the workbook in a spreadsheet, recalculate it and save it";
    if (cell.kind == Kind::formula_without_value) {
      throw InputError(where, 0, "this formula has no stored value" + remedy);
    }
    if (cell.kind == Kind::formula) {
      return where + ": the stored value of this formula may be a placeholder" + remedy;
    }
    return fmt::format("{0}: the error {1} is read as a text, unless --null {1} is given", where,
                       excerpt(sheet_.text(cell)));
  }

  void warn_of_merged_cells(std::size_t position, const ReadContext& context) const {
    if (layout_.rows.empty()) return;
    for (const auto& [first, last] : sheet_.merged()) {
      const bool covers_data = last.row >= layout_.rows.front().number &&
                               first.column <= position && position <= last.column;
      if (!covers_data || (first.row == last.row && first.column == position)) continue;
      context.warnings.push_back(fmt::format(
          "{}: the cells {}:{} are merged; only the first has the value, and the others "
          "are read as empty",
          place_, cell_name(first), cell_name(last)));
      return;
    }
  }

  std::string place_;
  bool awaits_calculation_;
  Sheet sheet_;
  SheetLayout layout_;
};

class WorkbookSource : public Source {
 public:
  WorkbookSource(const std::string& path, Bytes archive, const Budget& budget)
      : workbook_(std::move(archive), display_name(path), budget) {
    const auto& sheets = workbook_.sheets;
    for (const Workbook::SheetEntry& sheet : sheets) names_.push_back(sheet.name);
    if (std::ranges::count(sheets, false, &Workbook::SheetEntry::is_hidden) != 1) return;
    lone_sheet_ = &*std::ranges::find(sheets, false, &Workbook::SheetEntry::is_hidden);
    // The name of the file, or else of that sheet, comes first.
    std::erase(names_, lone_sheet_->name);
    names_.insert(names_.begin(), lone_sheet_->name);
    if (match_name(file_stem(path), names_).empty()) names_.insert(names_.begin(), file_stem(path));
  }

  [[nodiscard]] std::string place() const override { return workbook_.place; }
  [[nodiscard]] bool is_named_by_file() const override { return lone_sheet_ != nullptr; }
  std::vector<std::string> table_names(const ReadContext& /*context*/) override { return names_; }

  std::unique_ptr<SourceTable> open_table(const std::string& name, const TableHint& hint,
                                          const ReadContext& context) override {
    Stage stage("read sheet");
    const auto named = std::ranges::find(workbook_.sheets, name, &Workbook::SheetEntry::name);
    auto table = std::make_unique<SheetTable>(
        workbook_, named != workbook_.sheets.end() ? *named : *lone_sheet_, hint, context);
    stage.note("{}: {} rows", table->place(), table->row_count());
    return table;
  }

 private:
  Workbook workbook_;
  std::vector<std::string> names_;
  const Workbook::SheetEntry* lone_sheet_ = nullptr;
};

}  // namespace

bool starts_as_zip(std::string_view start) { return start.starts_with("PK\3\4"); }

std::unique_ptr<Source> open_workbook(const std::string& path, Bytes archive,
                                      const ReadContext& context) {
  return std::make_unique<WorkbookSource>(path, std::move(archive), context.budget);
}

}  // namespace certus
