#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "solver/conflicts/rows/atom_rows.hpp"

namespace certus {

/// Distinct tuples as a tree with a level for each column. Siblings are sorted by their ids.
class Trie {
 public:
  /// Moves forwards through some siblings.
  class Cursor {
   public:
    Cursor(const ElementId* values, std::uint32_t begin, std::uint32_t end)
        : values_(values), place_(begin), end_(end) {}

    [[nodiscard]] std::size_t size() const { return end_ - place_; }
    /// Within the level. These three require a `size` above 0.
    [[nodiscard]] std::uint32_t place() const { return place_; }
    [[nodiscard]] ElementId value() const { return values_[place_]; }
    void advance() { ++place_; }

    /// Passes all smaller values, and returns whether this one is next.
    bool seek(ElementId wanted) {
      if (place_ < end_ && value() < wanted) {
        // Bisects without branches, which the processor could not predict.
        std::uint32_t count = end_ - place_;
        for (; count > 1; count -= count / 2) {
          place_ += values_[place_ + count / 2] < wanted ? count / 2 : 0;
        }
        ++place_;
      }
      return place_ < end_ && value() == wanted;
    }

    /// Keeps one of `count` runs of about equal length.
    void keep_share(std::size_t share, std::size_t count) {
      const std::size_t all = size();
      end_ = place_ + static_cast<std::uint32_t>((share + 1) * all / count);
      place_ += static_cast<std::uint32_t>(share * all / count);
    }

   private:
    const ElementId* values_;
    std::uint32_t place_;
    std::uint32_t end_;
  };

  Trie() = default;
  /// Requires at least one column, and rows that differ in these columns.
  Trie(RowView rows, std::span<const std::size_t> columns);

  [[nodiscard]] std::size_t depth() const { return levels_.size(); }
  /// The children of a place on the level above; the first level has the parent 0.
  [[nodiscard]] Cursor open(std::size_t level, std::uint32_t parent) const {
    const Level& own = levels_[level];
    return {own.values.data(), own.starts[parent], own.starts[parent + 1]};
  }
  /// The row behind each place of the last level.
  [[nodiscard]] std::span<const std::uint32_t> leaf_rows() const { return leaf_rows_; }

 private:
  struct Level {
    std::vector<ElementId> values;
    std::vector<std::uint32_t> starts;
  };

  std::vector<Level> levels_;
  std::vector<std::uint32_t> leaf_rows_;
};

}  // namespace certus
