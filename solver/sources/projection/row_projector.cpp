// A row that a semi-join rules out for an atom is treated as if it failed that atom's filter, which
// changes no solution. If it is ruled out for all atoms its values are NULL, so it matches not even
// an atom without a filter: either its key joins nothing, or a joined value has become NULL. A
// semi-join on the key rules out the whole block, so such a row need not be kept as a way out.

#include "solver/sources/projection/row_projector.hpp"

#include <algorithm>
#include <set>

#include "solver/base/wide_instructions.hpp"

namespace certus {
namespace {

/// Sets each row of `mask` to `operation` of itself and its entry in `other`.
template <class Operation>
void merge_masks(RowMask& mask, const RowMask& other, Operation operation) {
  std::uint8_t* __restrict const out = mask.data();
  const std::uint8_t* const in = other.data();
  for (std::size_t row = 0, end = mask.size(); row < end; ++row)
    out[row] = static_cast<std::uint8_t>(operation(out[row], in[row]));
}

void add_rows(RowMask& mask, const RowMask& other) {
  merge_masks(mask, other, [](unsigned kept, unsigned added) { return kept | added; });
}

void remove_rows(RowMask& mask, const RowMask& other) {
  merge_masks(mask, other, [](unsigned kept, unsigned removed) { return kept & ~removed; });
}

}  // namespace

void list_rows(const RowMask& mask, std::vector<std::uint32_t>& rows) {
  rows.resize(mask.size());
  std::uint32_t* next = rows.data();
  std::uint32_t row = 0;
  for (const std::uint8_t is_meant : mask) {
    *next = row++;
    next += is_meant;
  }
  rows.resize(next - rows.data());
}

std::vector<std::size_t> columns_read(const Projection& projection) {
  std::set<std::size_t> others;
  const auto note = [&](const Expression& input) { others.insert(input.index); };
  for (const std::vector<Expression>& filter : projection.filters) {
    for (const Expression& condition : filter) for_each_input(condition, note);
  }
  for (const Projection::ComputedColumn& value : projection.values)
    for_each_input(value.expression, note);
  std::vector<std::size_t> columns = projection.key;
  for (const std::size_t column : columns) others.erase(column);
  columns.insert(columns.end(), others.begin(), others.end());
  return columns;
}

ProjectedBatch RowProjector::project(std::span<const ColumnReader* const> columns,
                                     std::span<const std::uint64_t> lines) {
  columns_ = columns;
  evaluator_.start(columns, lines.size());
  passing_.assign(lines.size(), 0);
  joinable_.assign(lines.size(), 0);
  for (RowMask& filter : filters_) filter.assign(lines.size(), 0);
  for (const AtomDemands& atom : plan_.atoms) match(atom);

  ProjectedBatch batch{lines.size(), store_keys(passing_, lines)};
  if (batch.passing.stored.count > 0) store_filters_and_values(batch.passing.stored);
  if (plan_.is_trusted) return batch;
  remove_rows(joinable_, passing_);
  for (const std::size_t column : projection_.key)
    remove_rows(joinable_, columns[column]->values().nulls);
  batch.failing = store_keys(joinable_, lines);
  return batch;
}

void RowProjector::match(const AtomDemands& atom) {
  const auto is_on_key = [&](const SemiJoin& semi_join) {
    return std::ranges::count(projection_.key, semi_join.column) > 0;
  };
  scratch_.assign(passing_.size(), 1);
  for (const SemiJoin& semi_join : atom.semi_joins) {
    if (is_on_key(semi_join)) apply(semi_join, scratch_);
  }
  add_rows(joinable_, scratch_);
  for (const SemiJoin& semi_join : atom.semi_joins) {
    if (!is_on_key(semi_join)) apply(semi_join, scratch_);
  }
  for (std::size_t i = 0; i < filters_.size(); ++i) {
    if ((atom.filters >> i & 1) != 0) evaluator_.keep_true(projection_.filters[i], scratch_);
  }
  for (std::size_t i = 0; i < filters_.size(); ++i) {
    if ((atom.filters >> i & 1) != 0) add_rows(filters_[i], scratch_);
  }
  add_rows(passing_, scratch_);
}

void RowProjector::apply(const SemiJoin& semi_join, RowMask& rows) {
  const ValueVector& values = columns_[semi_join.column]->values();
  hashes_.assign(rows.size(), 0);
  values.mix_hashes(hashes_);
  run_with_best_instructions([&] { semi_join.partners->narrow(hashes_, rows); });
  remove_rows(rows, values.nulls);
}

ProjectedRows RowProjector::store_keys(const RowMask& rows, std::span<const std::uint64_t> lines) {
  list_rows(rows, selected_);
  ProjectedRows projected{{selected_.size()}};
  if (selected_.empty()) return projected;
  projected.stored.columns.reserve(projection_.arity());
  for (const std::size_t column : projection_.key) {
    projected.stored.columns.emplace_back(columns_[column]->values(), selected_);
  }
  if (plan_.keeps_origins) {
    projected.places = selected_;
    projected.lines.reserve(selected_.size());
    for (const std::uint32_t row : selected_) projected.lines.push_back(lines[row]);
  }
  return projected;
}

void RowProjector::store_filters_and_values(StoredRows& stored) {
  for (const RowMask& filter : filters_) {
    if (filter == passing_) {
      stored.columns.push_back(StoredColumn::of_one_truth(true, stored.count));
      continue;
    }
    truths_.reset(TypeKind::boolean, filter.size());
    std::ranges::copy(filter, truths_.numbers.begin());
    std::ranges::fill(truths_.nulls, 0);
    stored.columns.emplace_back(truths_, selected_);
  }
  for (const Projection::ComputedColumn& value : projection_.values) {
    scratch_.assign(passing_.size(), 0);
    for (std::size_t i = 0; i < filters_.size(); ++i) {
      if ((value.filters >> i & 1) != 0) add_rows(scratch_, filters_[i]);
    }
    const RowMask& needed = value.filters == 0 ? passing_ : scratch_;
    stored.columns.emplace_back(evaluator_.values(value.expression, needed), selected_, &needed);
  }
}

}  // namespace certus
