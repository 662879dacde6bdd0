#pragma once

#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solver/model/cell_batch.hpp"
#include "solver/sources/columns/value_vector.hpp"

namespace certus {

/// The values that some rows of a batch have at one position, in as few bytes as will do.
///
/// Each row has a code, and 0 is NULL. Code c is the number `base() + c`, or else the c-th of the
/// distinct texts.
class StoredColumn {
 public:
  /// Only nulls.
  explicit StoredColumn(std::size_t size = 0) : size_(size) {}
  /// The values of `rows`, with NULL where `mask`, if given, is clear.
  StoredColumn(const ValueVector& values, std::span<const std::uint32_t> rows,
               const RowMask* mask = nullptr);
  static StoredColumn of_one_truth(bool truth, std::size_t size);
  /// Nothing unless each cell is NULL or a natural number as it is canonically spelt, and no two
  /// lie further apart than `widest_spread`.
  static std::optional<StoredColumn> of_natural_numbers(std::span<const Cell> cells,
                                                        std::uint64_t widest_spread);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] TypeKind kind() const { return kind_; }
  [[nodiscard]] int scale() const { return scale_; }
  [[nodiscard]] std::int64_t base() const { return base_; }
  [[nodiscard]] std::uint64_t largest_code() const { return largest_code_; }
  [[nodiscard]] bool has_texts() const { return !texts_.empty(); }
  /// As `append_counted` writes them.
  [[nodiscard]] const std::string& texts() const { return texts_; }
  [[nodiscard]] std::size_t byte_count() const { return size_ * width_ + texts_.size(); }

  /// Calls `visit(row, code)` for each row in order.
  template <class Visit>
  void for_each_code(const Visit& visit) const {
    switch (width_) {
      case 1: return visit_as<std::uint8_t>(visit);
      case 2: return visit_as<std::uint16_t>(visit);
      case 4: return visit_as<std::uint32_t>(visit);
      case 8: return visit_as<std::uint64_t>(visit);
      default: break;
    }
    for (std::size_t row = 0; row < size_; ++row) visit(row, largest_code_);
  }

  /// The values refer to this column.
  void unpack(ValueVector& values) const;

 private:
  template <class Code, class Visit>
  void visit_as(const Visit& visit) const {
    const char* const codes = codes_.get();
    for (std::size_t row = 0, end = size_; row < end; ++row) {
      Code code = 0;
      std::memcpy(&code, codes + row * sizeof code, sizeof code);
      visit(row, std::uint64_t{code});
    }
  }

  void code_numbers(const ValueVector& values, std::span<const std::uint32_t> rows,
                    std::span<std::uint64_t> codes);
  void code_texts(const ValueVector& values, std::span<const std::uint32_t> rows,
                  std::span<std::uint64_t> codes);
  void pack(std::span<const std::uint64_t> codes);
  template <class Code>
  void pack_as(std::span<const std::uint64_t> codes);

  std::size_t size_;
  TypeKind kind_ = TypeKind::unknown;
  /// The bytes of a code; 0 if all rows have the same.
  std::uint8_t width_ = 0;
  int scale_ = 0;
  std::int64_t base_ = 0;
  std::uint64_t largest_code_ = 0;
  std::unique_ptr<char[]> codes_;
  std::string texts_;
};

/// Rows of one relation that await their ids.
struct StoredRows {
  std::size_t count = 0;
  /// One for each position.
  std::vector<StoredColumn> columns;
  /// The cells at these positions are in `texts`, row by row, and their columns have only nulls.
  std::vector<std::size_t> text_positions;
  CellBatch texts;
};

}  // namespace certus
