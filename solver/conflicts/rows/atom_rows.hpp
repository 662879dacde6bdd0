#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "solver/base/parallel.hpp"
#include "solver/model/database.hpp"

namespace certus {

/// A multiple of 64, so that threads never share a word of a bitmap of rows.
inline constexpr std::size_t run_length = std::size_t{1} << 16;

/// Calls `task(begin, end)` for runs of rows, on several threads.
template <class Task>
void in_runs(std::size_t row_count, const Task& task) {
  parallel_for_if(row_count > run_length, (row_count + run_length - 1) / run_length,
                  [&](std::size_t run) {
                    task(run * run_length, std::min(row_count, (run + 1) * run_length));
                  });
}

/// Rows of elements that lie `stride` apart, of which a join reads some columns.
struct RowView {
  const ElementId* cells = nullptr;
  std::size_t stride = 0;
  std::size_t count = 0;
  /// The rows that take part, if not all of the first `count` do.
  const std::uint32_t* selection = nullptr;

  [[nodiscard]] std::size_t position(std::size_t i) const {
    return selection == nullptr ? i : selection[i];
  }
  const ElementId* operator[](std::size_t i) const { return cells + position(i) * stride; }
  [[nodiscard]] RowView slice(std::size_t begin, std::size_t end) const {
    if (selection != nullptr) return {cells, stride, end - begin, selection + begin};
    return {cells + begin * stride, stride, end - begin};
  }
};

/// The facts that match one atom by themselves.
class AtomRows {
 public:
  AtomRows(const Query& query, std::size_t atom, const Database& database);

  [[nodiscard]] RowView view() const {
    return {cells_, arity_, count_, is_filtered_ ? selection_.data() : nullptr};
  }
  [[nodiscard]] FactId fact(std::size_t i) const {
    return to_id<FactId>(first_fact_ + (is_filtered_ ? selection_[i] : i));
  }

  /// Drops the rows that fail `test(row)`, which several threads call.
  template <class Test>
  void keep_if(const Test& test) {
    std::vector<std::uint64_t> kept((count_ + 63) / 64);
    in_runs(count_, [&, rows = view()](std::size_t begin, std::size_t end) {
      for (std::size_t first = begin; first < end; first += 64) {
        std::uint64_t word = 0;
        for (std::size_t i = first; i < std::min(end, first + 64); ++i) {
          word |= std::uint64_t{test(rows[i])} << (i - first);
        }
        kept[first / 64] = word;
      }
    });
    keep(kept);
  }
  /// Keeps the rows whose bits are set.
  void keep(std::span<const std::uint64_t> kept);

 private:
  const ElementId* cells_;
  std::size_t arity_;
  std::size_t count_;
  std::uint32_t first_fact_;
  bool is_filtered_ = false;
  std::vector<std::uint32_t> selection_;
};

/// The variable in each position of the atom, or `no_id` for a constant.
std::vector<VariableId> variables_by_position(const Atom& atom);

/// The first column in which each of `wanted` stands. Requires that all do.
std::vector<std::size_t> columns_of(std::span<const VariableId> wanted,
                                    std::span<const VariableId> columns);

}  // namespace certus
