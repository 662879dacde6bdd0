#include "solver/conflicts/rows/ordering.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/base/random.hpp"
#include "solver/query/expressions/values.hpp"
#include "tests/support/catch.hpp"

namespace certus::test {
namespace {

/// Many of them differ only beyond what a key holds, unless `fits_key`.
std::string random_spelling(Random& random, const Type& type, bool fits_key) {
  const auto pick = [&](const std::vector<std::string>& pieces) { return random.pick(pieces); };
  std::string text;
  if (type.is_number()) {
    text = pick({"", "-"});
    text += fits_key ? pick({"", "12345678"}) : pick({"", "90071992547409", std::string(400, '9')});
    text += std::to_string(random.below(120));
    text += fits_key ? "." : pick({".", "." + std::string(20, '0'), "." + std::string(400, '0')});
    text += std::to_string(random.below(30));
  } else if (type.kind == TypeKind::text) {
    for (auto count = random.below(fits_key ? 5 : 6); count > 0; --count) {
      text += fits_key ? pick({"a", "b", "\xc3\xa9"})
                       : pick({"a", "\xc3\xa9", std::string(1, '\0'), "a long common piece"});
    }
    return text;
  } else if (type.kind == TypeKind::interval) {
    text = fmt::format("{} hours", static_cast<int>(random.below(200)) - 100);
  } else {
    text = pick({"0001", "1999", "9999"});
    text += fmt::format("-{:02}-28", random.between(1, 12));
    if (type.kind == TypeKind::timestamp) text += pick({" 00:00:00.", " 23:59:59.000"});
    if (type.kind == TypeKind::timestamp) text += std::to_string(random.below(fits_key ? 99 : 999));
  }
  return canonical_text(parse_value(text, type).value());
}

}  // namespace

TEST_CASE("keys and sorted rows follow the order of values", "[ordering]") {
  const Type type{GENERATE(TypeKind::decimal, TypeKind::text, TypeKind::date, TypeKind::timestamp,
                           TypeKind::interval)};
  const bool fits_key = GENERATE(true, false);
  const Nulls nulls = fits_key ? Nulls::first : Nulls::last;
  CAPTURE(type_name(type), fits_key);
  Random random(1);
  Dictionary dictionary;
  std::vector<ElementId> cells(2 * 700, null_element);
  for (ElementId& cell : cells) {
    if (random.chance(0.95)) cell = dictionary.intern(random_spelling(random, type, fits_key));
  }
  const auto precedes = [&](ElementId a, ElementId b) {
    if (a == null_element || b == null_element) {
      return a != b && (a == null_element) == (nulls == Nulls::first);
    }
    return std::is_lt(compare_canonical(dictionary.text(a), dictionary.text(b), type));
  };

  const RowView rows{cells.data(), 2, cells.size() / 2};
  std::vector<std::uint32_t> order = sorted_rows(rows, std::vector{type, type}, dictionary, nulls);
  CHECK(std::ranges::is_sorted(order, [&](std::uint32_t a, std::uint32_t b) {
    return std::lexicographical_compare(rows[a], rows[a] + 2, rows[b], rows[b] + 2, precedes);
  }));
  std::ranges::sort(order);
  CHECK((order.size() == rows.count && std::ranges::adjacent_find(order) == order.end()));

  std::erase(cells, null_element);
  ElementSet set(dictionary.size());
  for (const ElementId cell : cells) set.insert(cell);
  const OrderKeys keys(set, type, dictionary);
  std::ranges::sort(cells, precedes);
  CHECK(std::ranges::adjacent_find(cells, [&](ElementId a, ElementId b) {
          return a != b && keys[a] >= keys[b];
        }) == cells.end());
}

TEST_CASE("sorting by key is stable at every size", "[ordering]") {
  const std::size_t size = GENERATE(0, 1, 16, 17, 255, 256, 2 * run_length + 1);
  Random random(size);
  std::vector<KeyedRow> rows(size);
  for (std::uint32_t row = 0; row < size; ++row)
    rows[row] = {random.next() & 0x8300'0000'0101'0001, row};
  std::vector<KeyedRow> expected = rows;
  std::stable_sort(expected.begin(), expected.end(),
                   [](const KeyedRow& a, const KeyedRow& b) { return a.key < b.key; });
  sort_by_key(rows);
  CHECK(std::ranges::equal(rows, expected, {}, &KeyedRow::row, &KeyedRow::row));
}

}  // namespace certus::test
