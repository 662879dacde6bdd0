#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "cli/explaining/conflict_output.hpp"
#include "solver/base/parallel.hpp"
#include "solver/base/words.hpp"
#include "solver/explain/reports/key_rows.hpp"
#include "solver/explain/reports/violations.hpp"
#include "solver/files/utf8.hpp"

namespace certus::cli {
namespace {

/// Cells, row by row, in aligned columns.
class TextGrid {
 public:
  /// The cells of `number_column` are aligned to the right.
  TextGrid(std::size_t columns, std::size_t number_column)
      : widths_(columns), number_column_(number_column) {}

  void add(std::string cell) {
    // One long cell should not push all others off the screen.
    constexpr std::size_t widest = 48;
    std::size_t& width = widths_[cells_.size() % widths_.size()];
    width = std::max(width, std::min(widest, characters(cell)));
    cells_.push_back(std::move(cell));
  }

  void append_to(std::string& text) const {
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      const std::size_t column = i % widths_.size();
      const std::size_t gap = widths_[column] - std::min(widths_[column], characters(cells_[i]));
      text.append(2 + (column == number_column_ ? gap : 0), ' ').append(cells_[i]);
      if (column + 1 == widths_.size()) {
        text.erase(text.find_last_not_of(' ') + 1) += '\n';
      } else if (column != number_column_) {
        text.append(gap, ' ');
      }
    }
  }

 private:
  static std::size_t characters(std::string_view text) {
    return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, is_continuation));
  }

  std::vector<std::size_t> widths_;
  std::size_t number_column_;
  std::vector<std::string> cells_;
};

TextGrid grid_of_versions(const KeyRows& key) {
  TextGrid grid(key.differing.size() + 2, 0);
  grid.add("rows");
  for (const std::size_t column : key.differing) grid.add(shown_cell(key.columns[column]));
  grid.add("where");
  for (const Version& version : key.versions) {
    grid.add(with_commas(version.places.size()));
    for (const std::size_t column : key.differing) grid.add(shown_cell(version.values[column]));
    grid.add(places_text(version.places));
  }
  return grid;
}

TextGrid grid_of_columns(const KeyRows& key) {
  constexpr std::size_t most_values = 3;
  TextGrid grid(4, 1);
  for (const char* name : {"column", "rows", "value", "where"}) grid.add(name);
  for (const std::size_t column : key.differing) {
    const auto values = column_versions(key, column);
    const std::size_t count = values.size() <= most_values + 1 ? values.size() : most_values;
    for (std::size_t i = 0; i < count; ++i) {
      grid.add(i == 0 ? shown_cell(key.columns[column]) : "");
      grid.add(with_commas(values[i].places.size()));
      grid.add(shown_cell(values[i].values[0]));
      grid.add(places_text(values[i].places));
    }
    if (count == values.size()) continue;
    const std::string rest = "and " + counted(values.size() - count, "more value");
    for (const char* cell : {"", "", rest.c_str(), ""}) grid.add(cell);
  }
  return grid;
}

}  // namespace

void write_each_violation(std::ostream& out, const TableViolations& table, std::size_t top,
                          const std::function<void(ViolationId, std::string&)>& append) {
  constexpr std::size_t keys_per_part = 512;
  const std::size_t count = std::min(top, table.rows.size());
  std::vector<std::string> parts(8 * job_count());
  for (std::size_t first = 0; first < count; first += parts.size() * keys_per_part) {
    parallel_for_if(count > keys_per_part, parts.size(), [&](std::size_t part) {
      std::string text = std::move(parts[part]);
      text.clear();
      const std::size_t start = first + part * keys_per_part;
      for (std::size_t i = start; i < std::min(count, start + keys_per_part); ++i) {
        append(to_id<ViolationId>(i), text);
      }
      parts[part] = std::move(text);
    });
    for (const std::string& part : parts) out << part;
  }
}

void write_conflicts_text(std::ostream& out, const KeyViolations& violations, std::size_t top) {
  for (const TableViolations& table : violations.tables) {
    write_each_violation(out, table, top, [&](ViolationId id, std::string& text) {
      const KeyRows key = key_rows(table, id);
      text += key_title(key) + '\n';
      (reads_by_column(key) ? grid_of_columns(key) : grid_of_versions(key)).append_to(text);
      text += '\n';
    });
  }
}

std::string conflicts_summary(const KeyViolations& violations, std::size_t top) {
  std::string text;
  for (const TableViolations& table : violations.tables) {
    const ConflictCounts counts = count_conflicts(table);
    text +=
        fmt::format("{}: {} of {} in conflict; {}, {}", shown_cell(counts.table),
                    with_commas(counts.keys), counted(table.key_count, "key"),
                    counted(table.row_count, "row"), counted(table.repeat_count, "exact repeat"));
    if (table.null_key_count > 0) {
      text += fmt::format(", {} with NULL in the key", with_commas(table.null_key_count));
    }
    const char* before = "\n  by column: ";
    for (const auto& [column, keys] : counts.columns) {
      text += fmt::format("{}{} {}", std::exchange(before, ", "), shown_cell(column, ","),
                          with_commas(keys));
    }
    if (counts.keys > top) text += "\n  not listed: " + counted(counts.keys - top, "key");
    text += '\n';
  }
  return text;
}

}  // namespace certus::cli
