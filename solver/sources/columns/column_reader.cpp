// The usual forms, such as -12.50 and 2026-12-31, are parsed eight digits at a time in a machine
// word. Whatever else a cell holds is left to the general reader.

#include "solver/sources/columns/column_reader.hpp"

#include <algorithm>
#include <array>

#include "solver/base/wide_instructions.hpp"
#include "solver/model/packed_text.hpp"
#include "solver/query/expressions/calendar.hpp"
#include "solver/sources/columns/digits.hpp"

namespace certus {
namespace {

struct NumberForm {
  char mark = '.';
  std::size_t scale = 0;
  /// The whole part lies below this.
  std::int64_t whole_limit = 0;
};

inline bool parse_integer(const Cell& cell, std::int64_t limit, std::int64_t& number) {
  if (cell.start[0] != '-') [[likely]] {
    return parse_whole_part(cell.start, cell.size, number) && number < limit;
  }
  const bool fits =
      parse_whole_part(cell.start + 1, std::size_t{cell.size} - 1, number) && number < limit;
  number = -number;
  return fits;
}

inline bool parse_scaled(const Cell& cell, const NumberForm& form, std::int64_t& number) {
  if (cell.size == 0) return false;
  const bool is_negative = cell.start[0] == '-';
  const char* const text = cell.start + (is_negative ? 1 : 0);
  const std::size_t size = cell.size - (is_negative ? 1 : 0);
  std::size_t mark = size - form.scale - 1;
  if (size <= form.scale || text[mark] != form.mark)
    mark = std::find(text, text + size, form.mark) - text;
  if (!parse_whole_part(text, mark, number) || number >= form.whole_limit) return false;
  number *= powers_of_ten[form.scale];
  if (mark < size) {
    const std::size_t digits = size - mark - 1;
    std::int64_t fraction = 0;
    if (digits > form.scale || !parse_digits(text + mark + 1, digits, fraction)) return false;
    number += fraction * powers_of_ten[form.scale - digits];
  }
  number = is_negative ? -number : number;
  return true;
}

/// The day, counted as in `Date`, on which each year from 0 to 10000 starts.
constexpr auto year_starts = [] {
  std::array<std::int32_t, 10'001> starts{-719'528};
  for (int year = 0; year < 10'000; ++year) {
    const bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    starts[year + 1] = starts[year] + (is_leap ? 366 : 365);
  }
  return starts;
}();

/// `text` has the eight characters YYYYMMDD.
inline bool parse_day(std::uint64_t text, std::int64_t& days) {
  static constexpr std::array<std::array<std::uint32_t, 13>, 2> month_starts{
      {{0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365},
       {0, 31, 60, 91, 121, 152, 182, 213, 244, 274, 305, 335, 366}}};
  const std::uint64_t pairs = digit_pairs(text ^ zero_digits);
  const std::uint64_t year = (pairs & 0xff) * 100 + (pairs >> 16 & 0xff);
  const std::uint64_t month = (pairs >> 32 & 0xff) - 1;
  const std::uint64_t day = (pairs >> 48) - 1;
  if (!are_digits(text ^ zero_digits) || year == 0 || month >= 12) return false;
  const auto& starts = month_starts[year_starts[year + 1] - year_starts[year] - 365];
  days = year_starts[year] + static_cast<std::int64_t>(starts[month] + day);
  return day < starts[month + 1] - starts[month];
}

inline bool parse_iso_date(const char* text, std::int64_t& days) {
  const std::uint64_t start = load_word(text);
  return (start & 0xff0000ff00000000) == 0x2d00002d00000000 &&
         parse_day((start & 0xffffffff) | (start >> 8 & 0xffff00000000) | load_word(text + 8) << 48,
                   days);
}

inline bool parse_local_date(const char* text, DateOrder order, std::int64_t& days) {
  if (text[2] != text[5] || (text[2] != '/' && text[2] != '.' && text[2] != '-')) return false;
  const auto pair_at = [&](std::size_t i) { return load_word(text + i) & 0xffff; };
  const std::size_t day = order == DateOrder::day_first ? 0 : 3;
  return parse_day((load_word(text + 6) & 0xffffffff) | pair_at(3 - day) << 32 | pair_at(day) << 48,
                   days);
}

/// YYYY-MM-DD HH:MM:SS, with up to six more digits.
inline bool parse_iso_timestamp(const Cell& cell, std::int64_t& microseconds) {
  const char* const text = cell.start;
  std::int64_t days = 0;
  std::int64_t hours = 0;
  std::int64_t minutes = 0;
  std::int64_t seconds = 0;
  std::int64_t fraction = 0;
  if (cell.size < 19 || cell.size > 26 || !parse_iso_date(text, days) ||
      (text[10] != ' ' && text[10] != 'T') || text[13] != ':' || text[16] != ':' ||
      !parse_digits(text + 11, 2, hours) || !parse_digits(text + 14, 2, minutes) ||
      !parse_digits(text + 17, 2, seconds) ||
      (cell.size > 19 && (text[19] != '.' || !parse_digits(text + 20, cell.size - 20, fraction)))) {
    return false;
  }
  microseconds = days * microseconds_per_day +
                 ((hours * 60 + minutes) * 60 + seconds) * microseconds_per_second +
                 fraction * powers_of_ten[26 - cell.size];
  return hours < 24 && minutes < 60 && seconds < 60;
}

std::int64_t integer_limit(TypeKind kind) {
  return kind == TypeKind::smallint  ? 1 << 15
         : kind == TypeKind::integer ? std::int64_t{1} << 31
                                     : ValueVector::number_limit;
}

/// The scale of the first cells, for a type that leaves it open.
int guess_scale(std::span<const Cell> cells, char mark) {
  constexpr std::size_t sample = 64;
  constexpr std::size_t widest_guess = 9;
  std::size_t scale = 0;
  for (const Cell& cell : cells.first(std::min(sample, cells.size()))) {
    const std::size_t position = cell.text().find(mark);
    if (position != std::string_view::npos)
      scale = std::max<std::size_t>(scale, cell.size - position - 1);
  }
  return static_cast<int>(std::min(scale, widest_guess));
}

}  // namespace

template <class Parse>
void ColumnReader::parse_each(const Parse& parse) {
  run_with_best_instructions([&] {
    std::int64_t* number = values_.numbers.data();
    // A copy that no store in the loop can change.
    const Parse local_parse = parse;
    for (const Cell& cell : cells_) {
      std::int64_t parsed = 0;
      if (!local_parse(cell, parsed)) [[unlikely]] {
        parsed = 0;
        const auto row = static_cast<std::uint32_t>(&cell - cells_.data());
        values_.nulls[row] = 1;
        if (!cell.is_null) unusual_rows_.push_back(row);
      }
      *number++ = parsed;
    }
  });
}

void ColumnReader::read_usual_forms() {
  const Type& type = format_.type;
  const std::optional<DateOrder> order = format_.spelling.date_order;
  if (type.is_integer()) {
    parse_each([limit = integer_limit(type.kind)](const Cell& cell, std::int64_t& number) {
      return parse_integer(cell, limit, number);
    });
  } else if (type.kind == TypeKind::decimal) {
    const char mark = format_.spelling.decimal_mark;
    values_.scale = type.scale && *type.scale <= 9
                        ? *type.scale
                        : std::min<int>(guess_scale(cells_, mark), type.scale.value_or(9));
    int whole_digits = ValueVector::widest_scale - values_.scale;
    if (type.length > 0)
      whole_digits = std::min(whole_digits, type.length - type.scale.value_or(0));
    const NumberForm form{mark, static_cast<std::size_t>(values_.scale),
                          whole_digits < 0 ? 0 : powers_of_ten[whole_digits]};
    parse_each([form](const Cell& cell, std::int64_t& number) {
      return parse_scaled(cell, form, number);
    });
  } else if (type.kind == TypeKind::date) {
    parse_each([order](const Cell& cell, std::int64_t& days) {
      return cell.size == 10 && (parse_iso_date(cell.start, days) ||
                                 (order && parse_local_date(cell.start, *order, days)));
    });
  } else if (type.kind == TypeKind::timestamp) {
    parse_each([](const Cell& cell, std::int64_t& microseconds) {
      return parse_iso_timestamp(cell, microseconds);
    });
  } else {
    parse_each([](const Cell& cell, std::int64_t& truth) {
      truth = cell.text() == "true" ? 1 : 0;
      return truth != 0 || cell.text() == "false";
    });
  }
}

void ColumnReader::read_texts() {
  if (!folding_.any() && format_.type.length == 0) return values_.refer_to(cells_);
  values_.reset(TypeKind::text, cells_.size());
  for (std::size_t row = 0; row < cells_.size(); ++row) {
    std::string_view text = cells_[row].text();
    if (format_.type.length > 0) text = text.substr(0, text.find_last_not_of(' ') + 1);
    if (cells_[row].is_null) {
      values_.set(row, {});
    } else if (folding_.any()) {
      values_.set(row, fold_text(text, folding_));
    } else {
      values_.set_text(row, text);
    }
  }
}

std::optional<std::size_t> ColumnReader::read(std::span<const Cell> cells) {
  cells_ = cells;
  if (format_.type.kind == TypeKind::text) {
    read_texts();
    return std::nullopt;
  }
  unusual_rows_.clear();
  values_.reset(format_.type.kind, cells.size());
  if (values_.has_texts()) {
    for (std::uint32_t row = 0; row < cells.size(); ++row) {
      values_.set(row, {});
      if (!cells[row].is_null) unusual_rows_.push_back(row);
    }
  } else {
    std::ranges::fill(values_.nulls, 0);
    read_usual_forms();
  }
  for (const std::uint32_t row : unusual_rows_) {
    const std::optional<Value> parsed = format_.read(cells[row].text());
    if (!parsed) return row;
    values_.set(row, *parsed);
  }
  return std::nullopt;
}

Value ColumnReader::value(std::size_t row) const {
  const Type& type = format_.type;
  if (values_.nulls[row] != 0) return {};
  if (type.kind == TypeKind::text) return std::string(values_.text(row));
  if (!values_.has_texts()) {
    const std::int64_t number = values_.numbers[row];
    if (type.is_integer()) return number;
    if (type.kind == TypeKind::date) return Date{static_cast<std::int32_t>(number)};
    if (type.kind == TypeKind::timestamp) return Timestamp{number};
    if (type.kind == TypeKind::decimal && type.scale == values_.scale)
      return Decimal{number, values_.scale};
  }
  return format_.read(cells_[row].text()).value();
}

}  // namespace certus
