// A type is inferred from the whole column, but a pass for that alone would double the reading. So
// it is guessed from the first rows, and the scan that reads the values checks each cell against
// the guess. A cell that refutes it ends the load, which starts again with the column looked at in
// full.

#include "solver/sources/loader/data_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <memory>
#include <numeric>

#include "solver/base/stage.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

struct UnfitCell {
  std::size_t column;
  NotedCell cell;
};

/// What one thread needs to read values.
struct ValueWorker {
  std::deque<ColumnReader> readers;
  std::vector<const ColumnReader*> by_column;
  std::vector<std::vector<Cell>> with_nulls;
  DataTable::ValueSink sink;
};

}  // namespace

DataTable::DataTable(std::string name, std::vector<TablePart> parts, bool empty_is_null,
                     const ReadContext& context)
    : name_(std::move(name)),
      parts_(std::move(parts)),
      empty_is_null_(empty_is_null),
      context_(context) {
  const std::vector<std::string> names = shown_column_names(*parts_.front().table);
  for (const std::size_t column : parts_.front().columns) column_names_.push_back(names[column]);
  for (const std::string& text : context.options.null_texts)
    null_texts_.push_back(fold_text(text, context.options.folding));
}

std::size_t DataTable::byte_count() const {
  std::size_t bytes = 0;
  for (const TablePart& part : parts_) bytes += part.table->byte_count();
  return bytes;
}

bool DataTable::is_null(const Cell& cell) const {
  if (cell.is_null || null_texts_.empty()) return cell.is_null;
  const Folding folding = context_.options.folding;
  return (folding.any() ? std::ranges::count(null_texts_, fold_text(cell.text(), folding))
                        : std::ranges::count(null_texts_, cell.text())) > 0;
}

std::string DataTable::describe(std::size_t column, const ColumnProfile::Remark& remark) const {
  const SourceTable& table = *parts_[remark.cell.part].table;
  return fmt::format("{}{}{}: in column {}, {} {}", table.place(),
                     table.has_lines() ? ":" : ", row ", remark.cell.line,
                     excerpt(column_names_[column]), excerpt(remark.cell.text), remark.text);
}

void DataTable::scan_part(std::size_t part, std::span<const std::size_t> columns, bool is_sample,
                          const CellSink& sink) {
  ScanRequest request{.empty_is_null = empty_is_null_, .is_sample = is_sample};
  std::map<std::size_t, std::size_t> requested;
  std::vector<std::size_t> places;
  for (const std::size_t column : columns) {
    const auto [entry, is_new] =
        requested.try_emplace(parts_[part].columns[column], requested.size());
    if (is_new) request.columns.push_back(entry->first);
    places.push_back(entry->second);
  }
  const auto pass_on = [&](const RowBatch& batch) {
    if (places.size() == request.columns.size()) return sink(part, batch);
    RowBatch widened = batch;
    widened.columns.clear();
    for (const std::size_t place : places) widened.columns.push_back(batch.columns[place]);
    sink(part, widened);
  };
  parts_[part].table->scan(request, pass_on, context_);
}

void DataTable::scan(std::span<const std::size_t> columns, const CellSink& sink) {
  for (std::size_t part = 0; part < parts_.size(); ++part) scan_part(part, columns, false, sink);
}

std::optional<Type> DataTable::source_type(std::size_t column) const {
  const auto declared_in = [&](const TablePart& part) -> const std::string& {
    return part.table->columns()[part.columns[column]].declared_type;
  };
  const std::string& name = declared_in(parts_.front());
  if (name.empty() || !std::ranges::all_of(parts_, [&](const TablePart& part) {
        return declared_in(part) == name;
      })) {
    return std::nullopt;
  }
  return parse_type(name).value_or(Type{TypeKind::text});
}

ColumnProfile DataTable::profile_sample(std::size_t column) {
  if (!sample_) {
    constexpr std::size_t most_rows = 2048;
    std::vector<std::vector<NotedCell>> sample(column_names_.size());
    std::vector<std::size_t> all(column_names_.size());
    std::iota(all.begin(), all.end(), 0);
    scan_part(0, all, true, [&](std::size_t part, const RowBatch& batch) {
      for (std::size_t i = 0; batch.index == 0 && i < all.size(); ++i) {
        for (std::size_t row = 0; row < std::min(batch.row_count(), most_rows); ++row) {
          const Cell& cell = batch.columns[i][row];
          if (!is_null(cell))
            sample[i].push_back({part, batch.lines[row], std::string(cell.text())});
        }
      }
    });
    sample_ = std::move(sample);
  }
  ColumnProfile profile;
  for (const NotedCell& cell : (*sample_)[column]) {
    if (!profile.is_final()) profile.add(cell.text, cell.part, cell.line);
  }
  return profile;
}

void DataTable::infer_from_all_rows(std::span<const std::size_t> columns) {
  Stage stage("infer types");
  stage.note("{} of the columns of {}", columns.size(), name_);
  std::vector<ColumnProfile> blank;
  for (const std::size_t column : columns) blank.emplace_back(inferences_.at(column).declared);
  std::vector<ColumnProfile> whole = blank;
  std::mutex mutex;
  scan(columns, [&](std::size_t part, const RowBatch& batch) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      ColumnProfile profile = blank[i];
      for (std::size_t row = 0; row < batch.row_count() && !profile.is_final(); ++row) {
        const Cell& cell = batch.columns[i][row];
        if (!is_null(cell)) profile.add(cell.text(), part, batch.lines[row]);
      }
      const std::scoped_lock lock(mutex);
      whole[i].merge(profile);
    }
  });
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const ColumnProfile::Conclusion conclusion = whole[i].conclude(context_.options);
    if (conclusion.error) throw InputError(describe(columns[i], *conclusion.error));
    if (conclusion.warning) context_.warnings.push_back(describe(columns[i], *conclusion.warning));
    Inference& inference = inferences_.at(columns[i]);
    inference = {inference.declared, conclusion.format, std::move(whole[i])};
  }
}

Type DataTable::type_of(std::size_t column, std::optional<Type> declared) {
  const std::optional<Type> own = source_type(column);
  if (!inferences_.contains(column) || (declared && declared != inferences_.at(column).declared)) {
    if (own && declared.value_or(*own) == *own) {
      inferences_[column] = {own, {*own}};
    } else if (declared) {
      const bool is_text = declared->kind == TypeKind::text;
      inferences_[column] = {
          .declared = declared,
          .format = {.type = *declared,
                     .basis =
                         is_text ? ColumnFormat::Basis::settled : ColumnFormat::Basis::declared},
          .is_refuted = declared->is_number() && context_.options.decimal_mark == ','};
    } else {
      ColumnProfile profile = profile_sample(column);
      ColumnProfile::Conclusion guess = profile.conclude(context_.options);
      if (!profile.is_final()) guess.format.basis = ColumnFormat::Basis::sample;
      inferences_[column] = {std::nullopt, guess.format, std::move(profile), guess.is_doubtful};
    }
  }
  if (inferences_.at(column).is_refuted) infer_from_all_rows({&column, 1});
  return inferences_.at(column).format.type;
}

bool DataTable::verify_guesses() {
  std::vector<std::size_t> columns;
  std::vector<Type> guessed;
  for (const auto& [column, inference] : inferences_) {
    if (inference.format.basis != ColumnFormat::Basis::sample || inference.is_refuted) continue;
    columns.push_back(column);
    guessed.push_back(inference.format.type);
  }
  if (columns.empty()) return false;
  infer_from_all_rows(columns);
  return !std::ranges::equal(
      columns, guessed, {}, [&](std::size_t column) { return inferences_.at(column).format.type; });
}

std::string DataTable::why_text(std::size_t column, const Type& wanted) {
  const auto found = inferences_.find(column);
  if (found == inferences_.end() || !found->second.profile || found->second.declared) return {};
  const auto cell = found->second.profile->obstacle(wanted);
  if (!cell) {
    return wanted.is_number() ? "if its points separate thousands, use --decimal-mark ," : "";
  }
  const std::string_view kind = wanted.is_number()                 ? "number"
                                : wanted.kind == TypeKind::boolean ? "boolean"
                                                                   : "date";
  const std::string retyping =
      fmt::format("--type {}.{}={}", name_, column_names_[column],
                  wanted.is_number() ? "decimal" : type_name({wanted.kind}));
  // As 007 does.
  if (wanted.is_number() && parse_value(cell->text, {TypeKind::decimal})) {
    return describe(column,
                    {*cell, fmt::format("looks like a code; {} reads it as a number", retyping)});
  }
  return describe(column, {*cell, fmt::format("is no {}; {}", kind, null_advice(cell->text))});
}

ColumnFormat DataTable::format_of(std::size_t column, const Type& type) {
  if (type.kind == TypeKind::text) return {type};
  if (!inferences_.contains(column) || type_of(column, std::nullopt) != type) type_of(column, type);
  return inferences_.at(column).format;
}

void DataTable::scan_values(const Table& table, std::span<const std::size_t> columns,
                            const std::function<ValueSink()>& make_sink) {
  std::vector<ColumnFormat> formats;
  for (const std::size_t column : columns)
    formats.push_back(format_of(column, table.columns[column].type));
  std::mutex mutex;
  std::vector<std::unique_ptr<ValueWorker>> idle;
  const auto take_worker = [&] {
    const std::scoped_lock lock(mutex);
    if (idle.empty()) {
      ValueWorker& worker = *idle.emplace_back(std::make_unique<ValueWorker>());
      worker.by_column.resize(column_names_.size());
      worker.with_nulls.resize(columns.size());
      for (std::size_t i = 0; i < columns.size(); ++i) {
        worker.by_column[columns[i]] =
            &worker.readers.emplace_back(formats[i], context_.options.folding);
      }
      worker.sink = make_sink();
    }
    std::unique_ptr<ValueWorker> worker = std::move(idle.back());
    idle.pop_back();
    return worker;
  };
  const auto read_batch = [&](std::size_t part, const RowBatch& batch) {
    std::unique_ptr<ValueWorker> worker = take_worker();
    for (std::size_t i = 0; i < columns.size(); ++i) {
      std::span<const Cell> cells = batch.columns[i];
      if (!null_texts_.empty()) {
        worker->with_nulls[i].assign(cells.begin(), cells.end());
        for (Cell& cell : worker->with_nulls[i])
          cell = is_null(cell) ? Cell{cell.start, 0, true} : cell;
        cells = worker->with_nulls[i];
      }
      if (const auto row = worker->readers[i].read(cells)) {
        throw UnfitCell{columns[i], {part, batch.lines[*row], std::string(cells[*row].text())}};
      }
    }
    worker->sink(part, batch, worker->by_column);
    const std::scoped_lock lock(mutex);
    idle.push_back(std::move(worker));
  };
  try {
    scan(columns, read_batch);
  } catch (const UnfitCell& unfit) {
    Inference& inference = inferences_.at(unfit.column);
    if (inference.format.basis == ColumnFormat::Basis::settled) {
      throw InputError(describe(
          unfit.column, {unfit.cell, unfit_cell_cause(unfit.cell.text, inference.format.type)}));
    }
    inference.is_refuted = true;
    throw GuessRefuted();
  }
}

}  // namespace certus
