#include "solver/sources/columns/value_vector.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstdlib>
#include <optional>

#include "solver/base/assert.hpp"
#include "solver/model/packed_text.hpp"
#include "solver/query/expressions/calendar.hpp"
#include "solver/query/expressions/decimal.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

struct ScaledNumber {
  std::int64_t units = 0;
  int scale = 0;
};

/// Without trailing zeros, if a machine number can hold it.
std::optional<ScaledNumber> shortest_form(const Decimal& number) {
  if (!number.wide_units.empty()) {
    const Decimal bare = parse_decimal(canonical_text(number)).value();
    return bare.wide_units.empty() ? shortest_form(bare) : std::nullopt;
  }
  Int128 units = number.units;
  int scale = number.scale;
  for (; scale > 0 && units % 10 == 0; --scale) units /= 10;
  if (scale > ValueVector::widest_scale || std::max(units, -units) >= ValueVector::number_limit) {
    return std::nullopt;
  }
  return ScaledNumber{static_cast<std::int64_t>(units), scale};
}

std::uint64_t hash_number(ScaledNumber number) {
  for (; number.scale > 0 && number.units % 10 == 0; --number.scale) number.units /= 10;
  return static_cast<std::uint64_t>(number.units) +
         static_cast<std::uint64_t>(number.scale) * 0x9e3779b97f4a7c15;
}

}  // namespace

void ValueVector::reset(TypeKind new_kind, std::size_t size, int new_scale) {
  kind = new_kind;
  scale = new_scale;
  has_texts_ = kind == TypeKind::text || kind == TypeKind::interval || kind == TypeKind::unknown;
  nulls.resize(size);
  own_texts_.clear();
  if (has_texts_) {
    own_cells_.resize(size);
    cells_ = own_cells_;
  } else {
    numbers.resize(size);
  }
}

void ValueVector::refer_to(std::span<const Cell> texts) {
  kind = TypeKind::text;
  scale = 0;
  has_texts_ = true;
  cells_ = texts;
  nulls.resize(texts.size());
  std::uint8_t* flag = nulls.data();
  for (const Cell& cell : texts) *flag++ = cell.is_null ? 1 : 0;
}

void ValueVector::set_text(std::size_t row, std::string_view text) {
  CERTUS_ASSERT(has_texts_ && cells_.data() == own_cells_.data());
  own_cells_[row] = {text.data(), static_cast<std::uint32_t>(text.size()), false};
  nulls[row] = 0;
}

void ValueVector::set(std::size_t row, const Value& value) {
  if (is_null(value)) {
    if (has_texts_) {
      set_text(row, "");
    } else {
      numbers[row] = 0;
    }
    nulls[row] = 1;
    return;
  }
  nulls[row] = 0;
  if (!has_texts_ && set_number(row, value)) return;
  spell_out();
  set_text(row, own_texts_.emplace_back(canonical_text(value)));
}

bool ValueVector::set_number(std::size_t row, const Value& value) {
  if (const auto* truth = std::get_if<bool>(&value)) {
    numbers[row] = *truth ? 1 : 0;
  } else if (const auto* date = std::get_if<Date>(&value)) {
    numbers[row] = date->days;
  } else if (const auto* time = std::get_if<Timestamp>(&value)) {
    numbers[row] = time->microseconds;
  } else {
    const auto number = shortest_form(to_decimal(value));
    if (!number || (number->scale > scale && !raise_scale(number->scale))) return false;
    const std::int64_t factor = powers_of_ten[scale - number->scale];
    if (std::abs(number->units) >= number_limit / factor) return false;
    numbers[row] = number->units * factor;
  }
  return true;
}

bool ValueVector::raise_scale(int wider) {
  const std::int64_t factor = powers_of_ten[wider - scale];
  if (magnitude() >= number_limit / factor) return false;
  for (std::int64_t& number : numbers) number *= factor;
  scale = wider;
  return true;
}

void ValueVector::spell_out() {
  if (has_texts_) return;
  has_texts_ = true;
  own_cells_.resize(size());
  cells_ = own_cells_;
  NumberText buffer;
  for (std::size_t row = 0; row < size(); ++row) {
    own_cells_[row] = {"", 0, true};
    if (nulls[row] == 0)
      set_text(row, own_texts_.emplace_back(spell_number(numbers[row], kind, scale, buffer)));
  }
}

std::int64_t ValueVector::magnitude() const {
  std::int64_t largest = 0;
  for (const std::int64_t number : numbers) largest = std::max(largest, std::abs(number));
  return largest;
}

void ValueVector::mix_hashes(std::span<std::uint64_t> hashes) const {
  const auto mix_each = [&](const auto& hash_of) {
    const std::uint8_t* const null_flags = nulls.data();
    for (std::size_t row = 0; row < hashes.size(); ++row) {
      const std::uint64_t hash = null_flags[row] != 0 ? 0x6e756c6c6e756c6c : hash_of(row);
      hashes[row] = hash_word(std::rotl(hashes[row], 29) ^ hash);
    }
  };
  const std::int64_t* const units = numbers.data();
  if (!has_texts_ && scale == 0)
    return mix_each([&](std::size_t row) { return hash_number({units[row]}); });
  if (!has_texts_)
    return mix_each([&](std::size_t row) { return hash_number({units[row], scale}); });
  if (!Type{kind}.is_number())
    return mix_each([&](std::size_t row) { return hash_text(text(row)); });
  mix_each([&](std::size_t row) {
    const auto number = shortest_form(parse_decimal(text(row)).value());
    return number ? hash_number(*number) : hash_text(text(row));
  });
}

std::string_view spell_number(std::int64_t number, TypeKind kind, int scale, NumberText& buffer) {
  if (kind == TypeKind::boolean) return number != 0 ? "t" : "f";
  char* const start = buffer.data();
  char* const limit = start + buffer.size();
  if (kind == TypeKind::date || kind == TypeKind::timestamp) {
    const std::string text = kind == TypeKind::date ? date_text({static_cast<std::int32_t>(number)})
                                                    : timestamp_text({number});
    return {start, text.copy(start, buffer.size())};
  }
  if (scale == 0) return {start, std::to_chars(start, limit, number).ptr};
  char* next = start;
  if (number < 0) *next++ = '-';
  const std::int64_t unit = powers_of_ten[scale];
  next = std::to_chars(next, limit, std::abs(number) / unit).ptr;
  if (number % unit == 0) return {start, next};
  // A leading 1 keeps the zeros after the point, and then gives way to it.
  char* end = std::to_chars(next, limit, unit + std::abs(number) % unit).ptr;
  *next = '.';
  while (end[-1] == '0') --end;
  return {start, end};
}

}  // namespace certus
