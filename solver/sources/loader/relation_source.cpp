#include "solver/sources/loader/relation_source.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "solver/sources/names.hpp"

namespace certus {
namespace {

/// A part of a table, as it is shown.
struct ShownPart {
  SourceTable* table;
  std::string place;
  bool empty_is_null;
  /// Its column for each of the first part's, if it has one.
  std::vector<std::optional<std::size_t>> columns;
};

ShownPart show_part(const DataTable& table, const TablePart& part) {
  const TablePart& first = table.parts().front();
  const std::vector<std::string> wanted = shown_column_names(*first.table);
  const std::vector<std::string> names = shown_column_names(*part.table);
  ShownPart shown{part.table, part.table->place(), table.empty_is_null(), {}};
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    const auto matches =
        i < names.size() && names[i] == wanted[i] ? std::vector{i} : match_name(wanted[i], names);
    shown.columns.push_back(matches.size() == 1 ? std::optional(matches.front()) : std::nullopt);
  }
  for (std::size_t i = 0; i < first.columns.size(); ++i)
    shown.columns[first.columns[i]] = part.columns[i];
  return shown;
}

class RowFinder final : public Origins::Finder {
 public:
  RowFinder(std::shared_ptr<SourceSet> sources, LoadOptions options, std::vector<ShownPart> parts,
            IdVector<RowId, RowOrigin> rows)
      : sources_(std::move(sources)),
        options_(std::move(options)),
        parts_(std::move(parts)),
        rows_(std::move(rows)) {}

  [[nodiscard]] RowPlace place(RowId row) const override {
    const ShownPart& part = parts_[rows_[row].part];
    return {part.place, rows_[row].line, part.table->has_lines()};
  }

  std::vector<ShownRow> read_rows(std::span<const RowId> rows, const Budget& budget) override {
    const std::scoped_lock lock(mutex_);
    std::map<std::uint32_t, std::vector<std::uint64_t>> lines_by_part;
    for (const RowId row : rows) lines_by_part[rows_[row].part].push_back(rows_[row].line);
    std::map<std::uint32_t, RowsByNumber> found;
    for (auto& [part, lines] : lines_by_part) {
      std::ranges::sort(lines);
      found[part] = read_lines(parts_[part], lines, budget);
    }
    std::vector<ShownRow> shown;
    shown.reserve(rows.size());
    for (const RowId row : rows) {
      const RowOrigin& origin = rows_[row];
      const auto entry = found[origin.part].find({origin.line, origin.ordinal});
      if (entry == found[origin.part].end())
        throw InputError(parts_[origin.part].place, 0, "the table changed while it was read");
      shown.push_back(entry->second);
    }
    return shown;
  }

 private:
  /// By line and ordinal.
  using RowsByNumber = std::map<std::pair<std::uint64_t, std::uint32_t>, ShownRow>;

  RowsByNumber read_lines(const ShownPart& part, std::span<const std::uint64_t> lines,
                          const Budget& budget) const {
    ScanRequest request{.empty_is_null = part.empty_is_null};
    for (std::size_t i = 0; i < part.table->columns().size(); ++i) request.columns.push_back(i);
    BatchResults<std::pair<std::size_t, RowsByNumber>> results;
    const auto pick = [&](const RowBatch& batch) {
      RowsByNumber picked;
      auto next = lines.begin();
      for (std::uint32_t row = 0; row < batch.row_count(); ++row) {
        if (next != lines.end() && *next < batch.lines[row])
          next = std::lower_bound(next, lines.end(), batch.lines[row]);
        if (next == lines.end() || *next != batch.lines[row]) continue;
        ShownRow& cells = picked[{*next, row}];
        for (const std::optional<std::size_t> column : part.columns) {
          cells.emplace_back();
          if (column && !batch.columns[*column][row].is_null)
            cells.back() = batch.columns[*column][row].text();
        }
      }
      results.put(0, batch, {batch.row_count(), std::move(picked)});
    };
    std::vector<std::string> repeated_warnings;
    part.table->scan(request, pick, {options_, budget, repeated_warnings});

    RowsByNumber found;
    for (auto& batches : results.by_part()) {
      std::size_t before = 0;
      for (auto& [row_count, picked] : batches) {
        for (auto& [number, cells] : picked) {
          found[{number.first, static_cast<std::uint32_t>(before + number.second)}] =
              std::move(cells);
        }
        before += row_count;
      }
    }
    return found;
  }

  std::shared_ptr<SourceSet> sources_;
  LoadOptions options_;
  std::vector<ShownPart> parts_;
  /// Their parts index `parts_`.
  IdVector<RowId, RowOrigin> rows_;
  std::mutex mutex_;
};

Origins::Relation describe_relation(const RelationSource& source) {
  const TablePart& first = source.table->parts().front();
  Origins::Relation relation{source.table->name(), shown_column_names(*first.table), {}, {}};
  for (const std::size_t column : source.key_columns)
    relation.key_columns.push_back(first.columns[column]);
  for (const std::size_t column : source.read_columns)
    relation.read_columns.push_back(first.columns[column]);
  return relation;
}

}  // namespace

std::shared_ptr<const Origins> make_origins(
    const Database& database, const IdVector<RelationId, RelationSource>& relations,
    const IdVector<RelationId, std::vector<std::uint32_t>>& facts_of_rows,
    std::shared_ptr<SourceSet> sources, const LoadOptions& options) {
  IdVector<RelationId, Origins::Relation> described;
  std::vector<ShownPart> parts;
  IdVector<RowId, RowOrigin> rows;
  std::size_t row_count = 0;
  for (const RelationSource& source : relations) row_count += source.origins.size();
  if (row_count >= raw(no_id<RowId>)) throw LimitReached("there are more than 2^32 rows");
  rows.reserve(row_count);
  for (const RelationSource& source : relations) {
    described.add(describe_relation(source));
    for (RowOrigin origin : source.origins) {
      origin.part += static_cast<std::uint32_t>(parts.size());
      rows.add(origin);
    }
    for (const TablePart& part : source.table->parts())
      parts.push_back(show_part(*source.table, part));
  }
  auto rows_of_facts = Jagged<FactId, RowId>::gather(database.fact_count(), [&](const auto& emit) {
    std::size_t row = 0;
    for (const RelationId relation : relations.ids()) {
      const IdRange<FactId> facts = database.facts(relation);
      for (const std::uint32_t fact : facts_of_rows[relation]) {
        if (fact < facts.size()) emit(facts[fact], to_id<RowId>(row));
        ++row;
      }
    }
  });
  return std::make_shared<Origins>(
      std::move(described), std::move(rows_of_facts),
      std::make_unique<RowFinder>(std::move(sources), options, std::move(parts), std::move(rows)));
}

}  // namespace certus
