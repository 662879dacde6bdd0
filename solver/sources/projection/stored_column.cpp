#include "solver/sources/projection/stored_column.hpp"

#include <algorithm>
#include <bit>

#include "solver/base/wide_instructions.hpp"
#include "solver/model/packed_text.hpp"
#include "solver/sources/columns/digits.hpp"

namespace certus {

StoredColumn::StoredColumn(const ValueVector& values, std::span<const std::uint32_t> rows,
                           const RowMask* mask)
    : size_(rows.size()), kind_(values.kind), scale_(values.scale) {
  // At first 1 for a row with a value.
  const auto buffer = std::make_unique_for_overwrite<std::uint64_t[]>(size_);
  const std::span codes(buffer.get(), size_);
  const std::uint8_t* const nulls = values.nulls.data();
  const std::uint8_t* const meant = mask == nullptr ? nullptr : mask->data();
  for (std::size_t i = 0; i < codes.size(); ++i) {
    codes[i] = (nulls[rows[i]] ^ 1U) & (meant == nullptr ? 1U : meant[rows[i]]);
  }
  if (values.has_texts()) {
    code_texts(values, rows, codes);
  } else {
    code_numbers(values, rows, codes);
  }
  pack(codes);
}

std::optional<StoredColumn> StoredColumn::of_natural_numbers(std::span<const Cell> cells,
                                                             std::uint64_t widest_spread) {
  // At first a number plus 1, so that the 0 of NULL wraps out of the way of the least.
  const auto buffer = std::make_unique_for_overwrite<std::uint64_t[]>(cells.size());
  std::uint64_t* next = buffer.get();
  std::uint64_t least = UINT64_MAX;
  std::uint64_t greatest_code = 0;
  for (const Cell& cell : cells) {
    std::int64_t number = 0;
    if (!parse_whole_part(cell.start, cell.size, number)) [[unlikely]] {
      if (!cell.is_null) return std::nullopt;
      number = -1;
    }
    *next = static_cast<std::uint64_t>(number + 1);
    least = std::min(least, *next - 1);
    greatest_code = std::max(greatest_code, *next++);
  }
  StoredColumn column(cells.size());
  if (greatest_code == 0) return column;
  column.kind_ = TypeKind::bigint;
  column.base_ = static_cast<std::int64_t>(least) - 1;
  column.largest_code_ = greatest_code - least;
  if (column.largest_code_ - 1 > widest_spread) return std::nullopt;
  const std::span codes(buffer.get(), cells.size());
  run_with_best_instructions([codes, least] {
    for (std::uint64_t& code : codes) code = code == 0 ? 0 : code - least;
  });
  column.pack(codes);
  return column;
}

void StoredColumn::pack(std::span<const std::uint64_t> codes) {
  if (std::ranges::all_of(codes, [&](std::uint64_t code) { return code == largest_code_; })) return;
  if (largest_code_ >> 8 == 0) {
    pack_as<std::uint8_t>(codes);
  } else if (largest_code_ >> 16 == 0) {
    pack_as<std::uint16_t>(codes);
  } else if (largest_code_ >> 32 == 0) {
    pack_as<std::uint32_t>(codes);
  } else {
    pack_as<std::uint64_t>(codes);
  }
}

StoredColumn StoredColumn::of_one_truth(bool truth, std::size_t size) {
  StoredColumn column(size);
  column.kind_ = TypeKind::boolean;
  column.base_ = truth ? 0 : -1;
  column.largest_code_ = 1;
  return column;
}

void StoredColumn::code_numbers(const ValueVector& values, std::span<const std::uint32_t> rows,
                                std::span<std::uint64_t> codes) {
  const std::int64_t* const numbers = values.numbers.data();
  std::int64_t least = ValueVector::number_limit;
  std::int64_t greatest = -ValueVector::number_limit;
  for (std::size_t i = 0; i < codes.size(); ++i) {
    // A row without a value is moved out of the way, so that no branch depends on it.
    const auto offset = static_cast<std::int64_t>((codes[i] - 1) & 2 * ValueVector::number_limit);
    least = std::min(least, numbers[rows[i]] + offset);
    greatest = std::max(greatest, numbers[rows[i]] - offset);
  }
  if (least > greatest) return;
  const std::int64_t base = base_ = least - 1;
  largest_code_ = greatest - base;
  for (std::size_t i = 0; i < codes.size(); ++i) {
    codes[i] = static_cast<std::uint64_t>(numbers[rows[i]] - base) & (0 - codes[i]);
  }
}

void StoredColumn::code_texts(const ValueVector& values, std::span<const std::uint32_t> rows,
                              std::span<std::uint64_t> codes) {
  struct Entry {
    TextWord word;
    std::string_view text;
  };
  std::vector<Entry> distinct(1);
  std::vector<std::uint32_t> slots(std::bit_ceil(2 * rows.size() + 2));
  const int shift = 64 - std::countr_zero(slots.size());
  std::string texts;
  for (std::size_t i = 0; i < codes.size(); ++i) {
    if (codes[i] == 0) continue;
    const std::string_view text = values.text(rows[i]);
    TextWord word = pack_text(text);
    if (word >= long_text_bit) word |= hash_text(text);
    std::size_t slot = hash_word(word) >> shift;
    for (; slots[slot] != 0; slot = (slot + 1) & (slots.size() - 1)) {
      const Entry& entry = distinct[slots[slot]];
      if (entry.word == word && (word < long_text_bit || entry.text == text)) break;
    }
    if (slots[slot] == 0) {
      slots[slot] = static_cast<std::uint32_t>(distinct.size());
      distinct.push_back({word, text});
      append_counted(texts, text);
    }
    codes[i] = slots[slot];
  }
  largest_code_ = distinct.size() - 1;
  // A copy has no spare capacity.
  texts_ = std::string(texts);
}

template <class Code>
void StoredColumn::pack_as(std::span<const std::uint64_t> codes) {
  width_ = sizeof(Code);
  codes_ = std::make_unique_for_overwrite<char[]>(codes.size() * sizeof(Code));
  char* next = codes_.get();
  for (const std::uint64_t code : codes) {
    const auto narrow = static_cast<Code>(code);
    std::memcpy(next, &narrow, sizeof narrow);
    next += sizeof narrow;
  }
}

void StoredColumn::unpack(ValueVector& values) const {
  values.reset(has_texts() ? TypeKind::text : kind_, size_, scale_);
  values.kind = kind_;
  if (!values.has_texts()) {
    for_each_code([numbers = values.numbers.data(), nulls = values.nulls.data(), base = base_](
                      std::size_t row, std::uint64_t code) {
      numbers[row] = code == 0 ? 0 : base + static_cast<std::int64_t>(code);
      nulls[row] = code == 0 ? 1 : 0;
    });
    return;
  }
  std::vector<std::string_view> distinct{""};
  for (const char* next = texts_.data(); distinct.size() <= largest_code_;)
    distinct.push_back(take_counted(next));
  for_each_code([&](std::size_t row, std::uint64_t code) {
    values.set_text(row, distinct[code]);
    values.nulls[row] = code == 0 ? 1 : 0;
  });
}

}  // namespace certus
