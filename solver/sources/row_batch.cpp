#include "solver/sources/row_batch.hpp"

#include <limits>

#include "certus/error.hpp"
#include "solver/base/assert.hpp"

namespace certus {

void BatchBuilder::add(std::string_view text) {
  if (text.size() > std::numeric_limits<std::uint32_t>::max()) {
    throw InputError("a cell is longer than 4 GB");
  }
  columns_[next_column_++].push_back({nullptr, static_cast<std::uint32_t>(text.size()), false});
  texts_ += text;
}

void BatchBuilder::add_null() { columns_[next_column_++].push_back({nullptr, 0, true}); }

void BatchBuilder::end_row(std::uint64_t line) {
  CERTUS_ASSERT(next_column_ == columns_.size());
  next_column_ = 0;
  lines_.push_back(line);
}

bool BatchBuilder::is_full() const {
  constexpr std::size_t most_cells = std::size_t{1} << 16;
  constexpr std::size_t most_bytes = std::size_t{1} << 20;
  return lines_.size() * (columns_.size() + 1) >= most_cells || texts_.size() >= most_bytes;
}

void BatchBuilder::deliver(const BatchSink& sink, std::size_t index) {
  CERTUS_ASSERT(next_column_ == 0);
  RowBatch batch{.index = index,
                 .lines = lines_,
                 .columns = {columns_.begin(), columns_.end()},
                 .may_hold_nul = texts_.find('\0') != std::string::npos};
  texts_.append(Cell::padding, '\0');
  const char* next = texts_.data();
  for (std::size_t row = 0; row < lines_.size(); ++row) {
    for (std::vector<Cell>& column : columns_) {
      column[row].start = next;
      next += column[row].size;
    }
  }
  sink(batch);
  for (std::vector<Cell>& column : columns_) column.clear();
  lines_.clear();
  texts_.clear();
}

}  // namespace certus
