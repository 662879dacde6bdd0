// Each table is scanned once, the small ones first. The values that a loaded table offers to a join
// go into a filter, which rules out rows of the later tables as they stream by. Of a failing row
// only the key is kept, and once the passing rows are known, only if one of them may have that key
// too.

#include "solver/sources/loader/typed_rows.hpp"

#include <algorithm>
#include <atomic>
#include <map>

#include "solver/base/parallel.hpp"
#include "solver/base/stage.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/sources/projection/element_numbering.hpp"
#include "solver/sources/projection/row_projector.hpp"

namespace certus {
namespace {

/// A small table is not worth pruning, and its counts then stay those that its owner expects.
constexpr std::size_t fewest_bytes_to_prune = 256 << 10;

/// The hashes of the values at `count` positions from `first` on.
std::vector<std::uint64_t> hash_positions(const StoredRows& rows, std::size_t first,
                                          std::size_t count) {
  std::vector<std::uint64_t> hashes(rows.count);
  ValueVector values;
  for (std::size_t position = first; position < first + count; ++position) {
    rows.columns[position].unpack(values);
    values.mix_hashes(hashes);
  }
  return hashes;
}

void add_hashes(HashFilter& filter, std::span<const std::uint64_t> hashes) {
  constexpr std::size_t ahead = 16;
  for (std::size_t i = 0; i < hashes.size(); ++i) {
    if (i + ahead < hashes.size()) filter.prefetch(hashes[i + ahead]);
    filter.add(hashes[i]);
  }
}

void keep_rows(ProjectedRows& rows, const RowMask& mask) {
  std::vector<std::uint32_t> selected;
  list_rows(mask, selected);
  ValueVector values;
  for (StoredColumn& column : rows.stored.columns) {
    column.unpack(values);
    column = StoredColumn(values, selected);
  }
  rows.stored.count = selected.size();
  if (rows.lines.empty()) return;
  for (std::size_t i = 0; i < selected.size(); ++i) {
    rows.places[i] = rows.places[selected[i]];
    rows.lines[i] = rows.lines[selected[i]];
  }
  rows.places.resize(selected.size());
  rows.lines.resize(selected.size());
}

class TypedLoader {
 public:
  TypedLoader(const LoweredQuery& lowered, DataCatalogue& catalogue, const ReadContext& context)
      : query_(lowered.query),
        projections_(lowered.projections),
        context_(context),
        stored_(projections_.size()),
        row_counts_(projections_.size()),
        sources_(projections_.size()) {
    for (const Table& table : query_.question->tables) tables_.add(&catalogue.data_of(table));
  }

  TypedRows load() && {
    std::vector<RelationId> order(tables_.ids().begin(), tables_.ids().end());
    std::ranges::stable_sort(order, {},
                             [&](RelationId relation) { return tables_[relation]->byte_count(); });
    for (const RelationId relation : order) load_relation(relation);
    Stage stage("number values");
    TypedRows rows{number_elements(std::move(stored_), context_.budget), std::move(sources_),
                   has_failed_};
    stage.note("{} distinct", rows.data.dictionary->size() - 1);
    return rows;
  }

 private:
  [[nodiscard]] const Table& table_of(RelationId relation) const {
    return query_.question->tables[TableId{raw(relation)}];
  }

  [[nodiscard]] std::uint64_t filters_of(const Atom& atom) const {
    const Projection& projection = projections_[atom.relation];
    std::uint64_t filters = 0;
    for (std::size_t i = 0; i < projection.filters.size(); ++i) {
      if (atom.terms[projection.key.size() + i] == Term(Constant{std::string(passed_text)}))
        filters |= std::uint64_t{1} << i;
    }
    return filters;
  }

  /// What stands at a position of the key or the values.
  [[nodiscard]] std::optional<Expression> expression_at(RelationId relation,
                                                        std::size_t position) const {
    const Projection& projection = projections_[relation];
    if (position < projection.key.size()) {
      const std::size_t column = projection.key[position];
      return Expression{
          .op = Operator::column, .type = table_of(relation).columns[column].type, .index = column};
    }
    const std::size_t first_value = projection.key.size() + projection.filters.size();
    return position < first_value
               ? std::nullopt
               : std::optional(projection.values[position - first_value].expression);
  }

  /// The values at a position of the rows that match a loaded atom. Null if it would rule out
  /// little.
  std::shared_ptr<const HashFilter> partners_in(const Atom& atom, std::size_t position) {
    const auto [entry, is_new] = partners_.try_emplace({&atom, position});
    if (!is_new) return entry->second;
    const std::size_t passing = sources_[atom.relation].passing_count;
    constexpr std::size_t few_rows = 1 << 15;
    if (passing > few_rows && 3 * passing > 2 * row_counts_[atom.relation].value()) return nullptr;
    auto filter = std::make_shared<HashFilter>(passing);
    const std::uint64_t filters = filters_of(atom);
    const std::vector<StoredRows>& stored = stored_[atom.relation];
    parallel_for_if(passing > few_rows, stored.size(), [&](std::size_t i) {
      RowMask matches(stored[i].count, 1);
      ValueVector truths;
      for (std::uint64_t left = filters; left != 0; left &= left - 1) {
        stored[i].columns[projections_[atom.relation].key.size() + std::countr_zero(left)].unpack(
            truths);
        for (std::size_t row = 0; row < matches.size(); ++row)
          matches[row] &= static_cast<std::uint8_t>(truths.numbers[row]);
      }
      const std::vector<std::uint64_t> hashes = hash_positions(stored[i], position, 1);
      for (std::size_t row = 0; row < matches.size(); ++row) {
        if (matches[row] != 0) filter->add(hashes[row]);
      }
    });
    return entry->second = std::move(filter);
  }

  /// Atoms that share a variable are in one branch, so a solution needs both.
  std::vector<SemiJoin> semi_joins_of(const Atom& atom) {
    std::vector<SemiJoin> semi_joins;
    for (std::size_t position = 0; position < atom.terms.size(); ++position) {
      const auto own = expression_at(atom.relation, position);
      if (!own || own->op != Operator::column ||
          !std::holds_alternative<VariableId>(atom.terms[position]))
        continue;
      for (const Atom& other : query_.atoms) {
        const auto term = std::ranges::find(other.terms, atom.terms[position]);
        if (!row_counts_[other.relation] || term == other.terms.end()) continue;
        const auto place = static_cast<std::size_t>(term - other.terms.begin());
        const auto theirs = expression_at(other.relation, place);
        // Otherwise equal elements need not have equal hashes.
        if (!theirs || (own->type.kind != theirs->type.kind &&
                        !(own->type.is_number() && theirs->type.is_number())))
          continue;
        if (auto partners = partners_in(other, place))
          semi_joins.push_back({own->index, std::move(partners)});
      }
    }
    return semi_joins;
  }

  ProjectionPlan plan_for(RelationId relation) {
    ProjectionPlan plan{
        projections_[relation], {}, table_of(relation).is_trusted(), context_.options.keep_origins};
    const bool prunes =
        context_.options.prune && tables_[relation]->byte_count() >= fewest_bytes_to_prune;
    for (const Atom& atom : query_.atoms) {
      if (atom.relation != relation) continue;
      plan.atoms.push_back(
          {filters_of(atom), prunes ? semi_joins_of(atom) : std::vector<SemiJoin>()});
    }
    return plan;
  }

  std::vector<std::vector<ProjectedBatch>> scan(RelationId relation, const ProjectionPlan& plan) {
    const std::string purpose = "the table " + excerpt(tables_[relation]->name());
    BatchResults<ProjectedBatch> results;
    tables_[relation]->scan_values(table_of(relation), sources_[relation].read_columns, [&] {
      return [&, projector = std::make_shared<RowProjector>(plan)](
                 std::size_t part, const RowBatch& batch,
                 std::span<const ColumnReader* const> columns) {
        ProjectedBatch projected = projector->project(columns, batch.lines);
        if (projector->has_failed()) has_failed_ = true;
        std::size_t bytes = projected.passing.stored.count * sizeof(FactId);
        for (const ProjectedRows* rows : {&projected.passing, &projected.failing}) {
          for (const StoredColumn& column : rows->stored.columns) bytes += column.byte_count();
        }
        context_.budget.check_memory(bytes_ += bytes, purpose);
        results.put(part, batch, std::move(projected));
      };
    });
    return std::move(results.by_part());
  }

  /// The few that are left wrongly are dropped when the rows are grouped.
  void drop_lone_failing_rows(std::span<ProjectedBatch* const> batches, std::size_t key_length,
                              std::size_t passing) const {
    HashFilter keys(passing);
    parallel_for(batches.size(), [&](std::size_t i) {
      context_.budget.check();
      const StoredRows& rows = batches[i]->passing.stored;
      if (rows.count > 0) add_hashes(keys, hash_positions(rows, 0, key_length));
    });
    parallel_for(batches.size(), [&](std::size_t i) {
      context_.budget.check();
      ProjectedRows& rows = batches[i]->failing;
      if (rows.stored.count == 0) return;
      RowMask kept(rows.stored.count, 1);
      keys.narrow(hash_positions(rows.stored, 0, key_length), kept);
      keep_rows(rows, kept);
    });
  }

  void append(RelationId relation, std::vector<std::vector<ProjectedBatch>>& parts,
              ProjectedRows ProjectedBatch::*member) {
    const Projection& projection = projections_[relation];
    for (std::uint32_t part = 0; part < parts.size(); ++part) {
      std::size_t before = 0;
      for (ProjectedBatch& batch : parts[part]) {
        ProjectedRows rows = std::move(batch.*member);
        for (std::size_t i = 0; i < rows.lines.size(); ++i) {
          sources_[relation].origins.push_back(
              {rows.lines[i], part, static_cast<std::uint32_t>(before + rows.places[i])});
        }
        before += batch.row_count;
        const std::size_t count = rows.stored.count;
        if (count == 0) continue;
        // What a failing row has after its key.
        std::vector<StoredColumn>& columns = rows.stored.columns;
        while (columns.size() < projection.arity()) {
          const bool is_filter = columns.size() < projection.key.size() + projection.filters.size();
          columns.push_back(is_filter ? StoredColumn::of_one_truth(false, count)
                                      : StoredColumn(count));
        }
        stored_[relation].push_back(std::move(rows.stored));
      }
    }
  }

  void load_relation(RelationId relation) {
    Stage stage("read");
    const Projection& projection = projections_[relation];
    sources_[relation] = {tables_[relation], projection.key, columns_read(projection)};
    const ProjectionPlan plan = plan_for(relation);
    std::vector<std::vector<ProjectedBatch>> parts = scan(relation, plan);

    std::vector<ProjectedBatch*> batches;
    std::size_t rows = 0;
    std::size_t passing = 0;
    std::size_t failing = 0;
    for (std::vector<ProjectedBatch>& part : parts) {
      for (ProjectedBatch& batch : part) {
        batches.push_back(&batch);
        rows += batch.row_count;
        passing += batch.passing.stored.count;
        failing += batch.failing.stored.count;
      }
    }
    if (4 * failing > passing) drop_lone_failing_rows(batches, projection.key.size(), passing);
    append(relation, parts, &ProjectedBatch::passing);
    append(relation, parts, &ProjectedBatch::failing);
    sources_[relation].passing_count = passing;
    row_counts_[relation] = rows;

    std::size_t semi_joins = 0;
    for (const AtomDemands& atom : plan.atoms) semi_joins += atom.semi_joins.size();
    stage.note("{}: {} rows, {} pass, {} semi-joins", tables_[relation]->name(), rows, passing,
               semi_joins);
  }

  const Query& query_;
  const IdVector<RelationId, Projection>& projections_;
  const ReadContext& context_;
  IdVector<RelationId, DataTable*> tables_;
  IdVector<RelationId, std::vector<StoredRows>> stored_;
  /// Of the tables that are loaded.
  IdVector<RelationId, std::optional<std::size_t>> row_counts_;
  IdVector<RelationId, RelationSource> sources_;
  std::map<std::pair<const Atom*, std::size_t>, std::shared_ptr<const HashFilter>> partners_;
  std::atomic<std::size_t> bytes_{0};
  std::atomic<bool> has_failed_{false};
};

}  // namespace

TypedRows read_typed_rows(const LoweredQuery& lowered, DataCatalogue& catalogue,
                          const ReadContext& context) {
  return TypedLoader(lowered, catalogue, context).load();
}

}  // namespace certus
