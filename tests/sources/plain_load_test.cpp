// Atoms read cells as text, but columns of numbers take a shorter way to their ids.

#include <array>
#include <map>

#include "solver/base/random.hpp"
#include "solver/sources/columns/digits.hpp"
#include "solver/sources/loader/load.hpp"
#include "tests/support/case_count.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/loading.hpp"

namespace certus::test {
namespace {

using PlainRow = std::array<std::string, 3>;

/// Numbers from some base on, among which an odd cell is rare or absent.
std::vector<std::string> nearly_numbers(std::size_t count, Random& random) {
  static const std::vector<std::uint64_t> bases{0, 0, 0, 7, 99'999'990, 999'999'999'999'999'990};
  static const std::vector<std::string> odd{"",   "0",   "00", "07", "-7", "-0",
                                            "+7", "7.0", "7 ", "x",  "7x", "18446744073709551623"};
  const std::uint64_t base = random.pick(bases);
  const std::uint64_t spread =
      random.chance(0.1) ? 1'000'000'000'000 : random.between(1, 3 * count);
  std::vector<std::string> cells(count);
  for (std::string& cell : cells) cell = std::to_string(base + random.below(spread));
  for (std::size_t left = random.below(3); left > 0; --left) {
    const std::string cell = random.pick(odd);
    cells[random.below(count)] = cell;
  }
  return cells;
}

/// The facts in their order, as texts.
std::vector<PlainRow> spelt_facts(const Database& database) {
  std::vector<PlainRow> facts;
  std::map<std::string, ElementId> ids;
  bool has_two_ids = false;
  for (const FactId fact : database.blocks().facts()) {
    PlainRow& row = facts.emplace_back();
    for (std::size_t i = 0; i < row.size(); ++i) {
      const ElementId element = database.values(fact)[i];
      row[i] = element == null_element ? "NULL" : database.dictionary().text(element);
      has_two_ids |= ids.emplace(row[i], element).first->second != element;
    }
  }
  REQUIRE_FALSE(has_two_ids);
  return facts;
}

}  // namespace

TEST_CASE("a number packs as its text does", "[io][values]") {
  std::size_t wrong = 0;
  for (std::uint64_t number = 0; number < packed_number_limit;
       number += number < 20'000 ? 1 : 9973) {
    for (const std::uint64_t each : {number, packed_number_limit - 1 - number}) {
      wrong += pack_number(each) == pack_text(std::to_string(each)) ? 0 : 1;
    }
  }
  CHECK(wrong == 0);
}

TEST_CASE("columns of numbers give the facts that interning their texts gives", "[io][values]") {
  const int cases = case_count(400);
  int with_integers = 0;
  for (int seed = 0; seed < cases; ++seed) {
    Random random(seed);
    // The long tables come in several batches, of which only some hold an odd cell.
    const std::size_t count = seed % 100 == 0 ? 12'000 : random.between(1, 40);
    const std::array columns{nearly_numbers(count, random), nearly_numbers(count, random),
                             nearly_numbers(count, random)};
    const bool empty_is_null = random.chance(0.5);
    const Statement statement =
        Statement::parse(seed % 3 == 0 ? "R(1: x, 2: y | 3: z)" : "R(1: x | 2: y, 3: z)");
    DatabaseBuilder reference(statement.plain().value());
    std::string text = "a,b,c,d\n";
    for (std::size_t row = 0; row < count; ++row) {
      std::vector<ElementId> values;
      for (const std::vector<std::string>& column : columns) {
        const bool is_null = empty_is_null && column[row].empty();
        values.push_back(is_null ? null_element : reference.element(column[row]));
        text += column[row] + ',';
      }
      text += "end\n";
      reference.add({}, values);
    }
    INFO("seed " << seed);
    const Database loaded =
        load_bytes({statement}, "R.csv", text, {.empty_is_null = empty_is_null}).database;
    const Database expected = std::move(reference).build();
    REQUIRE((spelt_facts(loaded) == spelt_facts(expected)));
    REQUIRE(loaded.blocks().block_count() == expected.blocks().block_count());
    with_integers += loaded.dictionary().integer_count() > 0 ? 1 : 0;
  }
  CHECK(with_integers > cases / 2);
}

TEST_CASE("a column of numbers is still compared with other spellings of them", "[io][values]") {
  CHECK(io::load_csv("R(x | y), R(y | z)", "a,b\n1,2\n2,1\n").warnings.empty());
  for (const auto& [query, rows] : {std::pair("R(x | y), R(y | z)", "1,2.0\n2,1\n"),
                                    {"R(x | '1.0')", "1,2\n2,1\n"},
                                    {"q(y) :- R(x | y)", "1,2\n1,2.0\n"}}) {
    CAPTURE(query);
    CHECK_THAT(io::warnings_of(io::load_csv(query, std::string("a,b\n") + rows)),
               has_text("count as different values"));
  }
}

}  // namespace certus::test
