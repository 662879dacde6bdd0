// Quoting can show itself in any row, so it is settled by the first whole scan, which reads as RFC
// 4180 says. If that meets a fault, or a row that another quoting would explain as well, the others
// are tried on the whole text.

#include "solver/sources/tables/text_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <numeric>

#include "solver/files/operand.hpp"
#include "solver/sources/tables/table_scan.hpp"

namespace certus {
namespace {

/// Whether RFC 4180 would read all of it as one quoted cell.
bool is_well_quoted(std::string_view cell) {
  if (cell.size() < 2 || cell.front() != '"' || cell.back() != '"') return false;
  cell = cell.substr(1, cell.size() - 2);
  for (std::size_t i = cell.find('"'); i != std::string_view::npos; i = cell.find('"', i + 2)) {
    if (!cell.substr(i).starts_with("\"\"")) return false;
  }
  return true;
}

/// The whole table under another quoting.
struct OtherReading {
  TableLayout layout;
  /// Signs that its writer did quote: a quoted cell, and a quoted name or a doubled quote.
  bool has_quoted_cell = false;
  bool is_surely_quoted = false;
};

class TextTable final : public SourceTable {
 public:
  TextTable(TableText& text, TableHint hint, const ReadContext& context)
      : text_(text), hint_(std::move(hint)) {
    std::optional<Quoting> quoting = context.options.quoting;
    if (!quoting && is_generator_output(text.path(), hint_)) quoting = Quoting::none;
    is_settled_ = quoting.has_value();
    try {
      adopt(find_layout(text_, quoting.value_or(Quoting::doubled), hint_, context));
    } catch (const RowFault& fault) {
      if (is_settled_ || !change_quoting(fault, context)) throw;
    }
  }

  [[nodiscard]] std::string place() const override { return display_name(text_.path()); }
  [[nodiscard]] const std::vector<SourceColumn>& columns() const override { return columns_; }
  [[nodiscard]] bool has_lines() const override { return true; }
  [[nodiscard]] std::size_t header_line() const override { return layout_.top_line; }
  [[nodiscard]] std::size_t byte_count() const override { return text_.size(); }

  void scan(const ScanRequest& request, const BatchSink& sink,
            const ReadContext& context) override {
    ScanFindings findings;
    try {
      findings = scan_table(text_, layout_, request, sink, context);
    } catch (const RowFault& fault) {
      if (is_settled_ || !change_quoting(fault, context)) throw;
      throw TableReinterpreted();
    }
    if (request.is_sample) return;
    if (!is_settled_) weigh_other_quotings(findings.traits, context);
    report(findings, context.warnings);
  }

 private:
  void adopt(TableLayout layout) {
    layout_ = std::move(layout);
    columns_.clear();
    for (const std::string& name : layout_.names) columns_.push_back({name});
  }

  [[nodiscard]] std::string warning_at(std::uint64_t line, std::string_view cause) const {
    return fmt::format("{}:{}: {}", place(), line, cause);
  }

  /// Nothing if some row does not fit.
  std::optional<OtherReading> read_with(Quoting quoting, const ReadContext& context) {
    try {
      OtherReading reading{find_layout(text_, quoting, hint_, context)};
      // Ignoring quotes must not pass for a reason to take another separator.
      if (!layout_.header.empty() &&
          reading.layout.dialect.separator != layout_.dialect.separator) {
        return std::nullopt;
      }
      ScanRequest request{std::vector<std::size_t>(reading.layout.cells.size())};
      std::iota(request.columns.begin(), request.columns.end(), 0);
      std::atomic<bool> has_quoted_cell = false;
      std::atomic<bool> is_surely_quoted =
          std::ranges::any_of(reading.layout.header, is_well_quoted);
      const auto inspect = [&](const RowBatch& batch) {
        for (const std::span<const Cell> column : batch.columns) {
          for (const Cell& cell : column) {
            if (!is_well_quoted(cell.text())) continue;
            has_quoted_cell = true;
            if (std::ranges::count(cell.text(), '"') > 2) is_surely_quoted = true;
          }
        }
      };
      scan_table(text_, reading.layout, request, inspect, context);
      reading.has_quoted_cell = has_quoted_cell;
      reading.is_surely_quoted = is_surely_quoted;
      return reading;
    } catch (const InputError&) {
      return std::nullopt;
    }
  }

  /// Nearly any text fits if quotes mean nothing, also one that was cut short. So that reading
  /// needs a reason: tabs, which mostly go without quoting, or a quote that can only be part of a
  /// text.
  bool change_quoting(const RowFault& fault, const ReadContext& context) {
    if (auto reading = read_with(Quoting::backslash, context)) {
      settle(std::move(reading->layout), fault.line,
             "backslashes are read as escapes, because this row fits no other way; --quoting "
             "backslash confirms it");
      return true;
    }
    auto reading = read_with(Quoting::none, context);
    if (!reading || reading->is_surely_quoted) return false;
    const bool has_tabs = reading->layout.dialect.separator == '\t';
    if (!has_tabs && (!fault.follows_quote || reading->has_quoted_cell)) return false;
    settle(std::move(reading->layout), fault.line,
           "quotes are read as ordinary characters, because this row fits no other way; --quoting "
           "none confirms it");
    return true;
  }

  void settle(TableLayout layout, std::uint64_t line, std::string_view reason) {
    adopt(std::move(layout));
    layout_.warnings.push_back(warning_at(line, reason));
    is_settled_ = true;
  }

  void weigh_other_quotings(const RowTraits& traits, const ReadContext& context) {
    if (const std::uint64_t line = traits[RowTrait::rows_in_quotes]) {
      auto reading = read_with(Quoting::none, context);
      const std::string_view choice =
          "two readings fit: a quoted cell that spans lines (--quoting doubled), or several rows "
          "in which quotes are ordinary characters (--quoting none); the {} is taken";
      if (reading && !reading->is_surely_quoted && !reading->has_quoted_cell &&
          layout_.dialect.separator == '\t' && layout_.header.size() > 1) {
        settle(std::move(reading->layout), line, fmt::format(fmt::runtime(choice), "second"));
        throw TableReinterpreted();
      }
      if (reading && !reading->is_surely_quoted) {
        layout_.warnings.push_back(warning_at(line, fmt::format(fmt::runtime(choice), "first")));
      }
    }
    const std::uint64_t line = traits[RowTrait::backslash_before_quote];
    if (line != 0 && read_with(Quoting::backslash, context)) {
      layout_.warnings.push_back(warning_at(
          line,
          "two readings fit: a backslash before a quote is an ordinary character (--quoting "
          "doubled), or an escape (--quoting backslash); the first is taken"));
    }
    is_settled_ = true;
  }

  void report(const ScanFindings& findings, std::vector<std::string>& warnings) const {
    if (text_.warning()) warnings.push_back(*text_.warning());
    warnings.insert(warnings.end(), layout_.warnings.begin(), layout_.warnings.end());
    const auto warn = [&](std::uint64_t line, std::string_view cause) {
      if (line != 0) warnings.push_back(warning_at(line, cause));
    };
    const RowTraits& traits = findings.traits;
    warn(findings.total_line, "the last row looks like a total, and is read as data");
    warn(traits[RowTrait::empty_cells],
         "rows in which every cell is empty are skipped; to keep one, write a cell as \"\"");
    warn(traits[RowTrait::repeats_header], "this row repeats the header, and is read as data");
    if (traits[RowTrait::exact_width] != 0) {
      warn(traits[RowTrait::spare_separator],
           "this row ends in a separator that other rows lack, which is ignored; if one of its "
           "cells holds a separator, quote that cell");
    }
  }

  TableText& text_;
  TableHint hint_;
  TableLayout layout_;
  std::vector<SourceColumn> columns_;
  bool is_settled_ = false;
};

}  // namespace

std::unique_ptr<SourceTable> open_text_table(TableText& text, const TableHint& hint,
                                             const ReadContext& context) {
  return std::make_unique<TextTable>(text, hint, context);
}

}  // namespace certus
