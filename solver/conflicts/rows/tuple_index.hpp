#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/conflicts/rows/atom_rows.hpp"

namespace certus {

enum class GroupId : std::uint32_t {};

inline std::uint64_t hash_tuple(const ElementId* row, std::span<const std::size_t> columns) {
  std::uint64_t hash = 0x243f6a8885a308d3;
  for (const std::size_t column : columns) {
    hash = (hash ^ raw(row[column])) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 29;
  }
  return hash * 0xbf58476d1ce4e5b9;
}

/// Numbers the distinct tuples in some columns of a table, in the order of their first rows.
/// It works on whole tables, which lets it fetch memory ahead; a general hash map cannot.
class TupleIndex {
 public:
  /// All elements are below `element_bound`. The rows must outlive the index.
  TupleIndex(RowView rows, std::vector<std::size_t> columns, std::size_t element_bound,
             const Budget& budget);

  [[nodiscard]] std::size_t size() const { return first_rows_.size(); }
  /// The group of each row.
  [[nodiscard]] const std::vector<GroupId>& groups() const { return groups_; }
  [[nodiscard]] std::vector<GroupId> take_groups() && { return std::move(groups_); }
  [[nodiscard]] std::size_t first_row(GroupId group) const { return first_rows_[group]; }

  /// For each row of another table the group with its values in `columns`, or `no_id`.
  [[nodiscard]] std::vector<GroupId> find(RowView rows, std::span<const std::size_t> columns,
                                          const Budget& budget) const;
  /// The same on this thread alone, with a place in `found` for each row.
  void find(RowView rows, std::span<const std::size_t> columns, std::span<GroupId> found,
            const Budget& budget) const;

 private:
  struct Slot {
    std::uint32_t tag = 0;
    GroupId group = no_id<GroupId>;
  };

  void index_by_element(std::size_t element_bound);
  /// Returns false unless one column tells most rows apart.
  bool index_by_leading_column(std::size_t element_bound);
  [[nodiscard]] bool equals(const ElementId* known, const ElementId* row,
                            std::span<const std::size_t> columns) const;
  void index_by_hash(const Budget& budget);
  /// The slot that holds the tuple, or the empty one where it belongs.
  [[nodiscard]] std::size_t probe(std::uint64_t hash, const ElementId* row,
                                  std::span<const std::size_t> columns) const;
  template <class Visit>
  void for_each_hash(RowView rows, std::span<const std::size_t> columns, std::size_t begin,
                     std::size_t end, const Budget& budget, const Visit& visit) const;
  /// The first slot from `at` on that is empty or has the tag of this hash.
  [[nodiscard]] std::size_t next_with_tag(std::size_t at, std::uint64_t hash) const;
  [[nodiscard]] std::size_t after(std::size_t at) const {
    return at + 1 == slots_.size() ? 0 : at + 1;
  }
  [[nodiscard]] std::size_t home(std::uint64_t hash) const {
    return (hash >> 32) * slots_.size() >> 32;
  }

  RowView rows_;
  std::vector<std::size_t> columns_;
  std::vector<GroupId> groups_;
  IdVector<GroupId, std::uint32_t> first_rows_;
  /// For one column of a table that is not much smaller than the dictionary.
  IdVector<ElementId, GroupId> by_element_;
  /// For several columns, the first row with each element in the leading one. The slots then hold
  /// only the tuples that differ from that row.
  IdVector<ElementId, std::uint32_t> leading_rows_;
  std::size_t leading_ = 0;
  std::vector<Slot> slots_;
};

}  // namespace certus
