#pragma once

// The order of elements by their values, without reading a text at each comparison.

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "solver/conflicts/rows/atom_rows.hpp"
#include "solver/conflicts/rows/element_set.hpp"
#include "solver/model/value.hpp"

namespace certus {

struct KeyedRow {
  std::uint64_t key;
  std::uint32_t row;
};

/// Rows with equal keys keep their order.
void sort_by_key(std::span<KeyedRow> rows);

enum class Nulls { first, last };

/// The numbers of the rows in ascending order, column by column. There is a type for each column;
/// texts are in the order of their bytes.
std::vector<std::uint32_t> sorted_rows(RowView rows, std::span<const Type> types,
                                       const Dictionary& dictionary, Nulls nulls = Nulls::first);

/// For each of some elements a number; the numbers compare as the values do.
class OrderKeys {
 public:
  /// The set must not hold NULL.
  OrderKeys(const ElementSet& set, const Type& type, const Dictionary& dictionary);

  /// Requires an element of the set.
  std::uint64_t operator[](ElementId element) const { return keys_[raw(element)]; }

 private:
  std::unique_ptr<std::uint64_t[]> keys_;
};

}  // namespace certus
