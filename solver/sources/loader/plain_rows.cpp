#include "solver/sources/loader/plain_rows.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>

#include "solver/base/stage.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/sources/facts/cqa_reader.hpp"

namespace certus {
namespace {

CellBatch collect_cells(const RowBatch& batch, std::span<const std::size_t> positions,
                        RelationId relation) {
  std::vector<std::span<const Cell>> columns;
  columns.reserve(positions.size());
  for (const std::size_t position : positions) columns.push_back(batch.columns[position]);
  CellCollector cells(relation);
  cells.reserve(batch.row_count() * columns.size());
  for (std::size_t row = 0; row < batch.row_count(); ++row) {
    for (const std::span<const Cell> column : columns) {
      const Cell& cell = column[row];
      if (cell.is_null) {
        cells.add_null();
      } else if (batch.may_hold_nul) {
        cells.add(cell.text());
      } else {
        cells.add_padded(cell.text());
      }
    }
    cells.end_row();
  }
  return cells.take_batch();
}

/// Numbers that lie close together get their ids without being hashed.
StoredRows store_cells(const RowBatch& batch, RelationId relation, std::uint64_t widest_spread) {
  StoredRows stored{batch.row_count()};
  for (const std::span<const Cell> cells : batch.columns) {
    std::optional<StoredColumn> numbers = StoredColumn::of_natural_numbers(cells, widest_spread);
    if (!numbers) stored.text_positions.push_back(stored.columns.size());
    stored.columns.push_back(numbers ? std::move(*numbers) : StoredColumn(cells.size()));
  }
  if (!stored.text_positions.empty()) {
    stored.texts = collect_cells(batch, stored.text_positions, relation);
  }
  return stored;
}

StoredRows store_facts(CellBatch facts, std::size_t arity) {
  StoredRows stored{facts.row_count};
  for (std::size_t position = 0; position < arity; ++position) {
    stored.columns.emplace_back(stored.count);
    stored.text_positions.push_back(position);
  }
  stored.texts = std::move(facts);
  return stored;
}

void read_plain_table(DataTable& table, RelationId relation, PlainRows& rows,
                      std::atomic<std::size_t>& bytes, const ReadContext& context) {
  struct Collected {
    StoredRows stored;
    std::vector<std::uint64_t> lines;
  };
  Stage stage("read");
  RelationSource& source = rows.sources[relation];
  const std::string purpose = "the table " + excerpt(table.name());
  constexpr std::uint64_t assumed_bytes = 1 << 20;
  const std::uint64_t widest_spread =
      4 * std::max<std::uint64_t>(table.byte_count(), assumed_bytes);
  BatchResults<Collected> results;
  table.scan(source.read_columns, [&](std::size_t part, const RowBatch& batch) {
    Collected collected{store_cells(batch, relation, widest_spread)};
    if (context.options.keep_origins)
      collected.lines.assign(batch.lines.begin(), batch.lines.end());
    // An id and a code for each cell, or an id, a word and a place.
    const CellBatch& texts = collected.stored.texts;
    context.budget.check_memory(
        bytes +=
        8 * (batch.row_count() * batch.columns.size() + texts.cell_count) + texts.long_texts.size(),
        purpose);
    results.put(part, batch, std::move(collected));
  });
  std::size_t row_count = 0;
  for (std::uint32_t part = 0; part < results.by_part().size(); ++part) {
    std::uint32_t ordinal = 0;
    for (Collected& collected : results.by_part()[part]) {
      row_count += collected.stored.count;
      for (const std::uint64_t line : collected.lines)
        source.origins.push_back({line, part, ordinal++});
      rows.stored[relation].push_back(std::move(collected.stored));
    }
  }
  stage.note("{}: {} rows", table.name(), row_count);
}

}  // namespace

PlainRows read_plain_rows(const Query& query, SourceSet& sources, DataCatalogue& catalogue,
                          const ReadContext& context) {
  PlainRows rows;
  rows.stored.resize(query.relations.size());
  rows.sources.resize(query.relations.size());
  std::set<std::string> in_facts;
  const Schema& schema = context.options.schema;
  // Asking for declared types has made tables of the facts already.
  if (!context.options.keep_origins && schema.tables.empty() && schema.types.empty()) {
    for (const FactFile* file : sources.fact_files()) {
      Stage stage("read");
      stage.note("{}: {} bytes", file->name(), file->text().size());
      FactBatches facts = file->read_facts(query, context.budget);
      for (CellBatch& batch : facts.batches) {
        const RelationId relation = batch.relation;
        rows.stored[relation].push_back(
            store_facts(std::move(batch), query.relations[relation].arity));
      }
      in_facts.merge(facts.relation_names);
    }
    sources.pass_over_facts(in_facts);
  }
  std::vector<DataTable*> tables;
  for (const Signature& signature : query.relations) {
    tables.push_back(catalogue.find_relation(signature));
    if (tables.back() == nullptr && !in_facts.contains(signature.name))
      catalogue.refuse_missing(signature);
  }
  std::atomic<std::size_t> bytes = 0;
  for (const RelationId relation : query.relations.ids()) {
    DataTable* const table = tables[raw(relation)];
    if (table == nullptr) continue;
    RelationSource& source = rows.sources[relation] = {table};
    source.read_columns.resize(query.relations[relation].arity);
    std::iota(source.read_columns.begin(), source.read_columns.end(), 0);
    source.key_columns = source.read_columns;
    source.key_columns.resize(query.relations[relation].key_length);
    for (const TablePart& part : table->parts())
      check_variable_names(query, relation, part, context.warnings);
    read_plain_table(*table, relation, rows, bytes, context);
  }
  return rows;
}

}  // namespace certus
