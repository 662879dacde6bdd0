#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/base/powers_of_ten.hpp"
#include "solver/model/value.hpp"
#include "solver/sources/row_batch.hpp"

namespace certus {

/// One for each row of a batch: 1 if it is meant, and 0 if not.
using RowMask = std::vector<std::uint8_t>;

/// The values of a column or an expression for the rows of a batch.
///
/// They are machine numbers where all of them can be: truths, days, microseconds, or units of one
/// scale. Otherwise they are canonical spellings, as texts and intervals always are.
class ValueVector {
 public:
  /// All numbers are smaller in size, so that sums and differences of two cannot overflow.
  static constexpr std::int64_t number_limit = powers_of_ten.back();
  static constexpr int widest_scale = 18;

  /// Makes room for `size` values, which are not set.
  void reset(TypeKind new_kind, std::size_t size, int new_scale = 0);
  void refer_to(std::span<const Cell> texts);
  /// Slow. It may raise the scale or turn all values into texts, so the others must be set.
  void set(std::size_t row, const Value& value);
  /// The text must outlive the vector's contents.
  void set_text(std::size_t row, std::string_view text);
  /// Turns numbers into canonical spellings. Requires that all are set.
  void spell_out();

  [[nodiscard]] std::size_t size() const { return nulls.size(); }
  [[nodiscard]] bool has_texts() const { return has_texts_; }
  /// A byte can be read at its start, even if it is empty or NULL.
  [[nodiscard]] std::string_view text(std::size_t row) const { return cells_[row].text(); }
  /// The largest size of a number.
  [[nodiscard]] std::int64_t magnitude() const;
  /// Mixes into each of `hashes` one that is equal for equal values of comparable kinds, in any
  /// form.
  void mix_hashes(std::span<std::uint64_t> hashes) const;

  TypeKind kind = TypeKind::text;
  int scale = 0;
  /// 0 for NULL.
  std::vector<std::int64_t> numbers;
  RowMask nulls;

 private:
  bool set_number(std::size_t row, const Value& value);
  bool raise_scale(int wider);

  bool has_texts_ = false;
  std::span<const Cell> cells_;
  std::vector<Cell> own_cells_;
  std::deque<std::string> own_texts_;
};

/// Room for any spelling of a machine number.
using NumberText = std::array<char, 48>;

/// The canonical spelling, in `buffer`.
std::string_view spell_number(std::int64_t number, TypeKind kind, int scale, NumberText& buffer);

}  // namespace certus
