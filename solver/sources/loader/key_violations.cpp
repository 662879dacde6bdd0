// The first scan hashes the keys, and finds the hashes that repeat. The second keeps only the rows
// with such a hash, which are then grouped by key and by contents, comparing the cells themselves.

#include "solver/sources/loader/key_violations.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <deque>
#include <set>

#include "solver/base/parallel.hpp"
#include "solver/base/stage.hpp"
#include "solver/files/utf8.hpp"
#include "solver/model/packed_text.hpp"
#include "solver/query/schema/names.hpp"
#include "solver/sources/loader/all_tables.hpp"
#include "solver/sources/names.hpp"
#include "solver/sources/projection/row_projector.hpp"

namespace certus {
namespace {

/// A row whose key may be another's too.
struct Suspect {
  std::uint64_t key_hash = 0;
  std::uint64_t row_hash = 0;
  std::uint64_t line = 0;
  /// In its batch's `cells`.
  std::size_t offset = 0;
};

/// For each cell: a flag, the text as written unless it is NULL, and the canonical text if the flag
/// says that this differs.
enum class StoredCell : char { null, canonical, respelt, marked_null };

struct SuspectBatch {
  std::size_t row_count = 0;
  std::size_t null_key_count = 0;
  std::vector<Suspect> rows;
  std::string cells;
};

struct ViolationStorage {
  std::deque<std::string> places;
  std::vector<std::vector<SuspectBatch>> batches;
};

struct CellTexts {
  std::optional<std::string_view> written;
  std::optional<std::string_view> canonical;
};

void store_cell(std::string& out, const Cell& cell, const ValueVector& values, std::size_t row) {
  if (cell.is_null) return out.push_back(static_cast<char>(StoredCell::null));
  NumberText buffer;
  const std::string_view canonical =
      values.nulls[row] != 0 ? ""
      : values.has_texts()   ? values.text(row)
                             : spell_number(values.numbers[row], values.kind, values.scale, buffer);
  const StoredCell flag = values.nulls[row] != 0     ? StoredCell::marked_null
                          : canonical == cell.text() ? StoredCell::canonical
                                                     : StoredCell::respelt;
  out += static_cast<char>(flag);
  append_counted(out, cell.text());
  if (flag == StoredCell::respelt) append_counted(out, canonical);
}

CellTexts take_cell(const char*& next) {
  const auto flag = static_cast<StoredCell>(*next++);
  if (flag == StoredCell::null) return {};
  const std::string_view written = take_counted(next);
  if (flag == StoredCell::marked_null) return {written, std::nullopt};
  return {written, flag == StoredCell::respelt ? take_counted(next) : written};
}

bool agree(const char* left, const char* right, std::size_t cell_count) {
  for (std::size_t i = 0; i < cell_count; ++i) {
    if (take_cell(left).canonical != take_cell(right).canonical) return false;
  }
  return true;
}

/// Numbers things in the order of their first occurrence.
class FirstOccurrences {
 public:
  void reset(std::size_t count) {
    slots_.assign(std::bit_ceil(2 * count + 2), 0);
    firsts_.clear();
  }

  /// A thing is the first `cell_count` cells at `stored`.
  std::uint32_t number(std::uint64_t hash, const char* stored, std::size_t cell_count) {
    for (std::size_t place = hash >> 32;; ++place) {
      std::uint32_t& slot = slots_[place & (slots_.size() - 1)];
      if (slot == 0) {
        firsts_.emplace_back(hash, stored);
        slot = static_cast<std::uint32_t>(firsts_.size());
      } else if (firsts_[slot - 1].first != hash ||
                 !agree(firsts_[slot - 1].second, stored, cell_count)) {
        continue;
      }
      return slot - 1;
    }
  }

  [[nodiscard]] std::size_t size() const { return firsts_.size(); }
  [[nodiscard]] const char* first(std::size_t number) const { return firsts_[number].second; }

 private:
  std::vector<std::uint32_t> slots_;
  std::vector<std::pair<std::uint64_t, const char*>> firsts_;
};

class ViolationFinder {
 public:
  ViolationFinder(DataTable& data, Table table, std::vector<std::size_t> columns,
                  const Budget& budget)
      : data_(data),
        budget_(budget),
        key_length_(table.key->size()),
        found_{std::move(table), std::move(columns)} {}

  TableViolations find() && {
    Stage stage("find conflicts");
    auto storage = std::make_shared<ViolationStorage>();
    storage->batches = collect_suspects(find_repeated_keys());
    for (const TablePart& part : data_.parts()) storage->places.push_back(part.table->place());
    group_suspects(*storage);
    found_.storage = std::move(storage);
    stage.note("{}: {} rows, {} violated keys", data_.name(), found_.row_count, found_.rows.size());
    return std::move(found_);
  }

 private:
  void mix_hashes(std::span<const ColumnReader* const> readers, std::size_t first, std::size_t end,
                  std::span<std::uint64_t> hashes) const {
    for (std::size_t i = first; i < end; ++i)
      readers[found_.columns[i]]->values().mix_hashes(hashes);
  }

  HashFilter find_repeated_keys() {
    BatchResults<std::vector<std::uint64_t>> results;
    std::atomic<std::size_t> count = 0;
    data_.scan_values(found_.table, std::span(found_.columns).first(key_length_), [&] {
      return [&](std::size_t part, const RowBatch& batch,
                 std::span<const ColumnReader* const> readers) {
        std::vector<std::uint64_t> hashes(batch.row_count());
        mix_hashes(readers, 0, key_length_, hashes);
        budget_.check_memory((count += hashes.size()) * sizeof(std::uint64_t), "the keys");
        results.put(part, batch, std::move(hashes));
      };
    });
    std::vector<std::span<const std::uint64_t>> batches;
    for (const auto& part : results.by_part())
      batches.insert(batches.end(), part.begin(), part.end());
    HashFilter seen(count);
    HashFilter repeated(count);
    parallel_for(batches.size(), [&](std::size_t i) {
      constexpr std::size_t ahead = 16;
      budget_.check();
      for (std::size_t row = 0; row < batches[i].size(); ++row) {
        if (row + ahead < batches[i].size()) seen.prefetch(batches[i][row + ahead]);
        if (!seen.add(batches[i][row])) repeated.add(batches[i][row]);
      }
    });
    return repeated;
  }

  std::vector<std::vector<SuspectBatch>> collect_suspects(const HashFilter& repeated) {
    BatchResults<SuspectBatch> results;
    std::atomic<std::size_t> bytes = 0;
    const auto collect = [&](std::size_t part, const RowBatch& batch,
                             std::span<const ColumnReader* const> readers) {
      std::vector<std::uint64_t> key_hashes(batch.row_count());
      mix_hashes(readers, 0, key_length_, key_hashes);
      RowMask kept(batch.row_count(), 1);
      for (std::size_t i = 0; i < key_length_; ++i) {
        const RowMask& nulls = readers[found_.columns[i]]->values().nulls;
        for (std::size_t row = 0; row < kept.size(); ++row)
          kept[row] &= static_cast<std::uint8_t>(nulls[row] ^ 1U);
      }
      SuspectBatch suspects{batch.row_count(),
                            static_cast<std::size_t>(std::ranges::count(kept, 0))};
      repeated.narrow(key_hashes, kept);
      std::vector<std::uint32_t> rows;
      list_rows(kept, rows);
      for (const std::uint32_t row : rows) {
        const std::size_t offset = suspects.cells.size();
        for (std::size_t i = 0; i < found_.columns.size(); ++i) {
          store_cell(suspects.cells, batch.columns[i][row], readers[found_.columns[i]]->values(),
                     row);
        }
        std::uint64_t hash = 0;
        for (const char* next = &suspects.cells[offset];
             next != suspects.cells.data() + suspects.cells.size();) {
          hash = hash_word(std::rotl(hash, 29) ^ hash_text(take_cell(next).canonical.value_or("")));
        }
        suspects.rows.push_back({key_hashes[row], hash, batch.lines[row], offset});
      }
      suspects.cells.shrink_to_fit();
      budget_.check_memory(bytes += suspects.cells.size() + 3 * rows.size() * sizeof(Suspect),
                           "the rows in conflict");
      results.put(part, batch, std::move(suspects));
    };
    data_.scan_values(found_.table, found_.columns, [&] { return collect; });
    return std::move(results.by_part());
  }

  void group_suspects(const ViolationStorage& storage) {
    struct Member {
      ViolatingRow row;
      std::uint64_t row_hash = 0;
    };
    const auto for_each_suspect = [&](const auto& visit) {
      for (std::size_t part = 0; part < storage.batches.size(); ++part) {
        const bool is_line = data_.parts()[part].table->has_lines();
        for (const SuspectBatch& batch : storage.batches[part]) {
          budget_.check();
          for (const Suspect& suspect : batch.rows) {
            visit(suspect.key_hash, Member{{{storage.places[part], suspect.line, is_line},
                                            0,
                                            batch.cells.data() + suspect.offset},
                                           suspect.row_hash});
          }
        }
      }
    };
    std::size_t suspect_count = 0;
    for (const auto& part : storage.batches) {
      for (const SuspectBatch& batch : part) {
        found_.row_count += batch.row_count;
        found_.null_key_count += batch.null_key_count;
        suspect_count += batch.rows.size();
      }
    }
    FirstOccurrences keys;
    keys.reset(suspect_count);
    std::vector<ViolationId> key_of;
    key_of.reserve(suspect_count);
    for_each_suspect([&](std::uint64_t hash, const Member& member) {
      key_of.push_back(ViolationId{keys.number(hash, member.row.stored, key_length_)});
    });
    found_.key_count = found_.row_count - suspect_count + keys.size();
    const auto blocks = Jagged<ViolationId, Member>::gather(keys.size(), [&](const auto& emit) {
      std::size_t next = 0;
      for_each_suspect([&](std::uint64_t, const Member& member) { emit(key_of[next++], member); });
    });

    FirstOccurrences versions;
    std::vector<ViolatingRow> rows;
    Ticker ticker(budget_);
    for (const ViolationId block : blocks.ids()) {
      ticker.tick();
      versions.reset(blocks[block].size());
      rows.clear();
      for (const Member& member : blocks[block]) {
        rows.emplace_back(member.row).version =
            versions.number(member.row_hash, member.row.stored, found_.columns.size());
      }
      found_.repeat_count += rows.size() - versions.size();
      if (versions.size() == 1) continue;
      found_.rows.add(rows);
      note_differing_columns(versions);
    }
  }

  void note_differing_columns(const FirstOccurrences& versions) {
    differs_.assign(found_.columns.size(), 0);
    for (std::size_t version = 1; version < versions.size(); ++version) {
      const char* left = versions.first(0);
      const char* right = versions.first(version);
      for (std::uint8_t& differs : differs_)
        differs |=
            static_cast<std::uint8_t>(take_cell(left).canonical != take_cell(right).canonical);
    }
    for (std::uint32_t position = 0; position < differs_.size(); ++position) {
      if (differs_[position] != 0) found_.differing.push(position);
    }
    found_.differing.close();
  }

  DataTable& data_;
  const Budget& budget_;
  std::size_t key_length_;
  TableViolations found_;
  RowMask differs_;
};

/// The key, then the other columns that `names` has, or all. Takes the names that it used from
/// `unused`.
std::vector<std::size_t> compared_columns(const Table& table, std::span<const std::string> names,
                                          std::set<std::string>& unused) {
  const std::vector<std::string> columns = column_names(table);
  std::set<std::size_t> chosen;
  for (const std::string& name : names) {
    auto column = find_name(columns, name);
    if (!column && lower_case(name).starts_with(lower_case(table.name) + '.')) {
      column = find_name(columns, name.substr(table.name.size() + 1));
    }
    if (!column) continue;
    chosen.insert(*column);
    unused.erase(name);
  }
  std::vector<std::size_t> compared = *table.key;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    if ((names.empty() || chosen.contains(column)) && std::ranges::count(*table.key, column) == 0)
      compared.push_back(column);
  }
  return compared;
}

}  // namespace

std::vector<std::optional<std::string_view>> TableViolations::cells(const ViolatingRow& row) const {
  std::vector<std::optional<std::string_view>> texts(columns.size());
  const char* next = row.stored;
  for (auto& text : texts) text = take_cell(next).written;
  return texts;
}

KeyViolations find_key_violations(std::span<const std::string> sources,
                                  std::span<const std::string> columns, const LoadOptions& options,
                                  const Budget& budget) {
  AllTables all(sources, options, budget);
  std::set<std::string> unused(columns.begin(), columns.end());
  std::vector<std::string> known_columns;
  const std::vector<std::string> names = all.keyed_names();
  for (const std::string& name : names) {
    const Table table = all.table(name);
    compared_columns(table, columns, unused);
    for (const Column& column : table.columns) known_columns.push_back(column.name);
  }
  if (names.empty()) {
    throw InputError(
        "no table has a key; name one as in --key TABLE=COLUMN, or give a schema with --schema");
  }
  if (!unused.empty()) {
    throw InputError(fmt::format("--columns names {}, but no table with a key has that column{}",
                                 printable(*unused.begin()),
                                 suggest_name(known_columns, *unused.begin())));
  }
  KeyViolations violations;
  DataCatalogue& catalogue = all.catalogue();
  for (const std::string& name : names) {
    violations.tables.push_back(catalogue.until_settled([&] {
      Table table = all.table(name);
      std::vector<std::size_t> compared = compared_columns(table, columns, unused);
      for (const std::size_t column : compared)
        table.columns[column].type = catalogue.column_type(table, column);
      DataTable& data = catalogue.data_of(table);
      return ViolationFinder(data, std::move(table), std::move(compared), budget).find();
    }));
  }
  catalogue.check_declarations();
  violations.warnings = all.warnings();
  return violations;
}

}  // namespace certus
