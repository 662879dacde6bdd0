#pragma once

// The reference for shares and explanations: the query, evaluated literally on each repair.

#include <algorithm>

#include "solver/explain/shares/weights.hpp"
#include "tests/reference/literal.hpp"
#include "tests/reference/random_instances.hpp"
#include "tests/support/case_count.hpp"

namespace certus::test::explaining {

using Tuple = std::vector<ElementId>;

inline RowCounts random_row_counts(std::size_t facts, Random& random) {
  RowCounts counts(facts, 1);
  for (std::uint32_t& count : counts) {
    if (random.chance(0.4)) count = static_cast<std::uint32_t>(random.between(2, 9));
  }
  return counts;
}

/// Calls `visit(repair, probability)`.
template <class Visit>
void for_each_repair(const Blocks& blocks, const RowCounts& counts, const Visit& visit) {
  Repair repair;
  const auto extend = [&](const auto& self, double chance) -> void {
    if (repair.size() == blocks.block_count()) return visit(repair, chance);
    const auto facts = blocks.facts(to_id<BlockId>(repair.size()));
    double rows = 0;
    for (const FactId fact : facts) rows += counts[fact];
    for (const FactId fact : facts) {
      repair.push_back(fact);
      self(self, chance * counts[fact] / rows);
      repair.pop_back();
    }
  };
  extend(extend, 1.0);
}

inline Instance random_case(Random& random) {
  Query query = random_conjunctive_query(random, random.chance(0.7));
  const DatabaseShape shape{.valuations = random.between(3, 14),
                            .domain = random.between(2, 4),
                            .most_blocks = 7,
                            .null_share = random.chance(0.2) ? 0.1 : 0};
  Database database = random_valuations(query, shape, random);
  return {std::move(query), std::move(database)};
}

class EveryRepair {
 public:
  EveryRepair(const Instance& instance, const RowCounts& counts) {
    for_each_repair(instance.database.blocks(), counts, [&](const Repair& repair, double chance) {
      worlds_.push_back(
          {repair, chance, literal_answers(instance.query, instance.database, repair)});
      possible_.insert(worlds_.back().answers.begin(), worlds_.back().answers.end());
    });
  }

  [[nodiscard]] const AnswerTuples& possible() const { return possible_; }

  [[nodiscard]] double share(const Tuple& answer) const {
    double sum = 0;
    for (const World& world : worlds_) sum += world.answers.contains(answer) ? world.chance : 0;
    return sum;
  }

  /// Whether all repairs that keep `choices` have the answer, or all lack it.
  [[nodiscard]] bool settles(const FactSet& choices, const Tuple& answer, bool holds) const {
    return std::ranges::all_of(worlds_, [&](const World& world) {
      return !std::ranges::includes(world.repair, choices) ||
             world.answers.contains(answer) == holds;
    });
  }

  [[nodiscard]] bool depends(const Tuple& answer, BlockId block) const {
    std::set<FactSet> rests[2];
    for (const World& world : worlds_) {
      FactSet rest = world.repair;
      rest.erase(rest.begin() + raw(block));
      const bool holds = world.answers.contains(answer);
      if (rests[holds ? 0 : 1].contains(rest)) return true;
      rests[holds ? 1 : 0].insert(std::move(rest));
    }
    return false;
  }

 private:
  struct World {
    Repair repair;
    double chance;
    AnswerTuples answers;
  };

  std::vector<World> worlds_;
  AnswerTuples possible_;
};

}  // namespace certus::test::explaining
