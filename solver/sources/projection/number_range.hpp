#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "solver/base/ranked_bits.hpp"
#include "solver/sources/projection/stored_column.hpp"

namespace certus {

/// Numbers of one kind and scale between two bounds, and the columns that have them.
class NumberRange {
 public:
  explicit NumberRange(const StoredColumn& column)
      : kind(Type{column.kind()}.is_number() ? TypeKind::decimal : column.kind()),
        scale(column.scale()),
        columns{&column},
        cell_count(column.size()),
        least_(column.base() + 1),
        greatest_(column.base() + static_cast<std::int64_t>(column.largest_code())) {}

  void absorb(const NumberRange& other) {
    least_ = std::min(least_, other.least_);
    greatest_ = std::max(greatest_, other.greatest_);
    cell_count += other.cell_count;
    columns.insert(columns.end(), other.columns.begin(), other.columns.end());
  }

  /// Whether one bitmap for both would cost less than hashing their cells.
  [[nodiscard]] bool is_dense_with(const NumberRange& other) const {
    constexpr std::size_t most_places_per_cell = 64;
    const auto places = static_cast<std::uint64_t>(std::max(greatest_, other.greatest_) -
                                                   std::min(least_, other.least_));
    const std::size_t cells = cell_count + (&other == this ? 0 : other.cell_count);
    return kind == other.kind && scale == other.scale && places <= most_places_per_cell * cells;
  }

  [[nodiscard]] bool is_crowded() const { return 2 * place_count() <= cell_count; }
  [[nodiscard]] bool is_full() const { return distinct_count() == place_count(); }

  void mark_all() {
    marks_ = RankedBits::all_marked(place_count());
    distinct_count_ = marks_.count_marks();
  }

  void mark() {
    marks_ = RankedBits(place_count());
    for (const StoredColumn* column : columns) {
      column->for_each_code(
          [this, offset = place_of(column->base())](std::size_t, std::uint64_t code) {
            if (code != 0) marks_.mark_if(true, offset + code);
          });
    }
    distinct_count_ = marks_.count_marks();
  }

  /// It wraps for the number before the least.
  [[nodiscard]] std::uint64_t place_of(std::int64_t number) const {
    return static_cast<std::uint64_t>(number - least_);
  }
  [[nodiscard]] std::size_t rank(std::uint64_t place) const { return marks_.rank(place); }
  [[nodiscard]] bool holds(std::int64_t number) const {
    return number >= least_ && number <= greatest_ && marks_.is_marked(place_of(number));
  }
  [[nodiscard]] std::size_t distinct_count() const { return distinct_count_; }

  /// The values are shared out in slices.
  [[nodiscard]] std::size_t slice_count() const { return place_count() / slice_places + 1; }
  [[nodiscard]] std::uint32_t before_slice(std::size_t slice) const {
    return marks_.rank(std::min(slice * slice_places, place_count()));
  }
  template <class Visit>
  void for_each_number(std::size_t slice, const Visit& visit) const {
    marks_.for_each_marked(
        slice * slice_places, (slice + 1) * slice_places,
        [&](std::size_t place) { visit(least_ + static_cast<std::int64_t>(place)); });
  }

  TypeKind kind;
  int scale;
  std::vector<const StoredColumn*> columns;
  std::size_t cell_count;
  /// Where its values start among the spellings.
  std::size_t first_spelling = 0;

 private:
  static constexpr std::size_t slice_places = 1 << 16;

  [[nodiscard]] std::size_t place_count() const { return place_of(greatest_) + 1; }

  std::int64_t least_;
  std::int64_t greatest_;
  RankedBits marks_;
  std::size_t distinct_count_ = 0;
};

}  // namespace certus
