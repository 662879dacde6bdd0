#include "reductions/tables/dirty_table.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>
#include <set>

#include "solver/base/random.hpp"
#include "solver/base/stage.hpp"
#include "solver/formats/csv_writer.hpp"
#include "solver/model/packed_text.hpp"

namespace certus {
namespace {

/// Each cell as CSV spells it, behind its length. A row is known by the address of its first cell.
struct SpelledRows {
  std::vector<std::string> pages;
  std::vector<const char*> rows;
};

SpelledRows read_rows(DataTable& data, std::size_t width, const Budget& budget) {
  std::vector<std::size_t> columns(width);
  std::iota(columns.begin(), columns.end(), 0);
  BatchResults<std::string> pages;
  std::atomic<std::size_t> bytes = 0;
  data.scan(columns, [&](std::size_t part, const RowBatch& batch) {
    std::string page;
    for (std::size_t row = 0; row < batch.row_count(); ++row) {
      for (const std::span<const Cell> cells : batch.columns) {
        const std::string_view text = cells[row].text();
        const std::string line =
            cells[row].is_null ? "\n" : format_csv_row({&text, 1}, CsvCells::raw);
        append_counted(page, std::string_view(line).substr(0, line.size() - 1));
      }
    }
    page.shrink_to_fit();
    budget.check_memory(bytes += page.size(), "the table to spoil");
    pages.put(part, batch, std::move(page));
  });
  SpelledRows result;
  for (auto& part : pages.by_part()) std::ranges::move(part, std::back_inserter(result.pages));
  for (const std::string& page : result.pages) {
    for (const char* next = page.data(); next != page.data() + page.size();) {
      result.rows.push_back(next);
      for (std::size_t column = 0; column < width; ++column) take_counted(next);
    }
  }
  return result;
}

class Spoiler {
 public:
  Spoiler(const Table& table, std::span<const char* const> rows, const Spoiling& spoiling)
      : rows_(rows),
        spoiling_(spoiling),
        is_key_(table.columns.size()),
        random_(Random(spoiling.seed).split(hash_text(table.name))) {
    if (!table.key) return;
    for (const std::size_t column : *table.key) is_key_[column] = true;
    if (table.key->size() < is_key_.size()) choose_keys();
  }

  SpoiltCounts write(std::ostream& out, const Budget& budget) {
    std::ranges::stable_sort(added_, {}, &AddedRow::place);
    Ticker ticker(budget);
    auto next = added_.begin();
    for (std::size_t place = 0; place <= rows_.size(); ++place) {
      ticker.tick();
      for (; next != added_.end() && next->place == place; ++next)
        out << line(next->key, next->rest);
      if (place < rows_.size()) out << line(rows_[place], rows_[place]);
    }
    return {rows_.size() + added_.size(), spoilt_keys_, spoilt_keys_ + added_.size()};
  }

 private:
  struct AddedRow {
    std::size_t place;
    const char* key;
    const char* rest;
  };

  [[nodiscard]] std::string line(const char* key, const char* rest) const {
    std::string text;
    for (const bool is_key : is_key_) {
      const std::string_view of_key = take_counted(key);
      const std::string_view of_rest = take_counted(rest);
      (text += is_key ? of_key : of_rest) += ',';
    }
    text.back() = '\n';
    return text;
  }

  [[nodiscard]] bool has_null_key(const char* row) const {
    return std::ranges::any_of(is_key_,
                               [&](bool is_key) { return take_counted(row).empty() && is_key; });
  }

  /// With m spoilt keys of n, and b rows in each, the share of rows is m b / (n + m (b - 1)).
  [[nodiscard]] std::size_t wanted_keys() const {
    const double size = static_cast<double>(spoiling_.smallest_block + spoiling_.largest_block) / 2;
    const double rows = spoiling_.conflicting_rows;
    const double keys = spoiling_.conflicting_keys.value_or(rows / (size - rows * (size - 1)));
    return static_cast<std::size_t>(std::llround(keys * static_cast<double>(rows_.size())));
  }

  void choose_keys() {
    const std::size_t wanted = wanted_keys();
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      if (random_.below(rows_.size() - row) >= wanted - spoilt_keys_ || has_null_key(rows_[row]))
        continue;
      if (add_rivals(rows_[row])) ++spoilt_keys_;
    }
  }

  /// A table with few distinct rows may leave the block smaller than it was drawn.
  bool add_rivals(const char* row) {
    constexpr std::size_t draws_per_row = 20;
    const std::size_t size = random_.between(spoiling_.smallest_block, spoiling_.largest_block);
    std::set<std::string> versions{line(row, row)};
    for (std::size_t draws = draws_per_row * std::min(size, rows_.size());
         draws > 0 && versions.size() < size; --draws) {
      const char* const donor = random_.pick(rows_);
      if (versions.insert(line(row, donor)).second)
        added_.push_back({random_.below(rows_.size() + 1), row, donor});
    }
    return versions.size() > 1;
  }

  std::span<const char* const> rows_;
  const Spoiling& spoiling_;
  std::vector<bool> is_key_;
  Random random_;
  std::vector<AddedRow> added_;
  std::size_t spoilt_keys_ = 0;
};

}  // namespace

SpoiltCounts write_dirty_table(AllTables& tables, const std::string& name, const Spoiling& spoiling,
                               const Budget& budget, std::ostream& out) {
  Stage stage("spoiling");
  return tables.catalogue().until_settled([&] {
    const Table table = tables.table(name);
    DataTable& data = tables.catalogue().data_of(table);
    const SpelledRows spelled = read_rows(data, table.columns.size(), budget);
    stage.note("{}: {} rows", name, spelled.rows.size());
    CsvWriter(out, CsvCells::raw).row(data.column_names());
    return Spoiler(table, spelled.rows, spoiling).write(out, budget);
  });
}

}  // namespace certus
