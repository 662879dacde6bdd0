// Both ways to join two tables, against ordered maps.

#include "solver/conflicts/rows/row_groups.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "solver/base/random.hpp"
#include "tests/support/catch.hpp"

namespace certus::test {
namespace {

/// A table that joins on some of its columns, in any order, and perhaps with only some of its rows.
class RandomJoinTable {
 public:
  RandomJoinTable(std::size_t row_count, std::size_t width, std::size_t element_bound,
                  Random& random)
      : arity_(width + random.below(3)), cells_(row_count * arity_), columns_(arity_) {
    for (ElementId& cell : cells_) cell = to_id<ElementId>(random.below(element_bound));
    std::iota(columns_.begin(), columns_.end(), 0);
    random.shuffle(columns_);
    columns_.resize(width);
    const bool is_filtered = random.chance(0.5);
    for (std::uint32_t row = 0; row < row_count; ++row) {
      if (!is_filtered || random.chance(0.8)) selection_.push_back(row);
    }
  }

  [[nodiscard]] JoinInput input() const {
    const bool is_whole = selection_.size() * arity_ == cells_.size();
    return {{cells_.data(), arity_, selection_.size(), is_whole ? nullptr : selection_.data()},
            columns_};
  }

  [[nodiscard]] std::vector<std::vector<ElementId>> tuples() const {
    std::vector<std::vector<ElementId>> tuples;
    for (const std::uint32_t row : selection_) {
      auto& tuple = tuples.emplace_back();
      for (const std::size_t column : columns_) tuple.push_back(cells_[row * arity_ + column]);
    }
    return tuples;
  }

 private:
  std::size_t arity_;
  std::vector<ElementId> cells_;
  std::vector<std::size_t> columns_;
  std::vector<std::uint32_t> selection_;
};

RowGroups reference_row_groups(const RandomJoinTable& left, const RandomJoinTable& right) {
  const auto right_tuples = right.tuples();
  const std::set<std::vector<ElementId>> partners(right_tuples.begin(), right_tuples.end());
  std::map<std::vector<ElementId>, GroupId> numbers;
  const auto number_of = [&](const std::vector<ElementId>& tuple) {
    return numbers.contains(tuple) ? numbers.at(tuple) : no_id<GroupId>;
  };
  RowGroups groups;
  for (const auto& tuple : left.tuples()) {
    if (partners.contains(tuple)) numbers.try_emplace(tuple, to_id<GroupId>(numbers.size()));
    groups.left.push_back(number_of(tuple));
  }
  for (const auto& tuple : right_tuples) groups.right.push_back(number_of(tuple));
  groups.count = numbers.size();
  return groups;
}

TEST_CASE("an index on several columns is right whether or not one is nearly a key") {
  // The first row with each element tells most rows apart, few of them, or too few to go on.
  const std::size_t element_bound = GENERATE(5000, 300, 12);
  Random random(element_bound);
  const RandomJoinTable left(3000, 2, element_bound, random);
  const RandomJoinTable right(3000, 2, element_bound, random);
  for (const RandomJoinTable* other : {&left, &right}) {
    CHECK(group_rows_by_index(left.input(), other->input(), element_bound, {}) ==
          reference_row_groups(left, *other));
  }
}

TEST_CASE("rows are grouped alike by an index, by partitions and by the reference") {
  Random random(41);
  std::size_t with_and_without_partners = 0;
  constexpr std::size_t rounds = 500;
  for (std::size_t round = 0; round < rounds; ++round) {
    CAPTURE(round);
    const std::size_t width = random.between(1, 5);
    const std::size_t bound = random.between(1, width == 1 ? 5000 : 36 / (width * width) + 3);
    const RandomJoinTable left(round % 50 == 0 ? 0 : random.below(300), width, bound, random);
    const RandomJoinTable right(round % 20 == 0 ? 0 : random.below(300), width, bound, random);
    const RowGroups expected = reference_row_groups(left, right);
    const Partitioning sizes{random.between(1, 100), random.between(1, 100)};
    REQUIRE(group_rows_by_index(left.input(), right.input(), bound, {}) == expected);
    REQUIRE(group_rows_by_partition(left.input(), right.input(), {}, sizes) == expected);
    if (expected.count > 0 && std::ranges::count(expected.left, no_id<GroupId>) > 0) {
      ++with_and_without_partners;
    }
  }
  CHECK(with_and_without_partners > rounds / 3);
}

TEST_CASE("a join that is large enough for partitions gives the groups of the index") {
  Random random(42);
  constexpr std::size_t rows = 200'000;
  constexpr std::size_t bound = 400;
  const RandomJoinTable left(rows, 2, bound, random);
  const RandomJoinTable right(rows, 2, bound, random);
  const RowGroups expected = group_rows_by_index(left.input(), right.input(), bound, {});
  CHECK(expected.count > rows / 4);
  CHECK(group_rows(left.input(), right.input(), bound, {}) == expected);
  // More partitions are asked for than there can be.
  CHECK(group_rows_by_partition(left.input(), right.input(), {}, {1, rows}) == expected);
}

}  // namespace
}  // namespace certus::test
