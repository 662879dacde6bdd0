#include "verifier/campaign/judging/solution_graph.hpp"

#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "solver/dichotomy/tripaths/unifier.hpp"

namespace certus {
namespace {

void insert_sorted(std::vector<FactId>& facts, FactId fact) {
  const auto place = std::ranges::lower_bound(facts, fact);
  if (place == facts.end() || *place != fact) facts.insert(place, fact);
}

/// Three of the rules are the usual ones: a fact that is a solution alone goes, a one-fact block
/// bans its neighbours, and a block with a free fact goes. The fourth takes a block {a, b} in which
/// a has the one neighbour u, and joins u to the neighbours of b. Cert_k derives those edges, and
/// gains nothing else from the block: in any k-set, a fact of u's block can stand in for a or b.
class Contraction {
 public:
  explicit Contraction(const SolutionGraph& graph)
      : blocks_(graph.blocks), neighbours_(graph.neighbours), members_(blocks_.block_count()) {
    for (const FactId fact : blocks_.facts()) {
      const BlockId block = blocks_.block_of(fact);
      members_[block].push_back(fact);
      std::erase_if(neighbours_[fact], [&](FactId other) {
        if (other == fact) banned_.push_back(fact);
        return blocks_.block_of(other) == block;
      });
    }
    pending_.assign(blocks_.ids().begin(), blocks_.ids().end());
  }

  /// False if a block loses all its facts.
  bool run() {
    while (!banned_.empty() || !pending_.empty()) {
      if (banned_.empty()) {
        const BlockId block = pending_.back();
        pending_.pop_back();
        reduce(block);
        continue;
      }
      const FactId fact = banned_.back();
      banned_.pop_back();
      const BlockId block = blocks_.block_of(fact);
      if (std::erase(members_[block], fact) == 0) continue;
      if (members_[block].empty()) return false;
      detach(fact);
      pending_.push_back(block);
    }
    return true;
  }

  [[nodiscard]] SolutionGraph remainder() const {
    SolutionGraph graph;
    IdVector<FactId, FactId> renamed(neighbours_.size());
    for (const auto& facts : members_) {
      if (!facts.empty()) graph.blocks.add(facts.size());
      for (const FactId fact : facts) renamed[fact] = graph.neighbours.add(neighbours_[fact]);
    }
    for (auto& facts : graph.neighbours) {
      for (FactId& fact : facts) fact = renamed[fact];
    }
    return graph;
  }

 private:
  void reduce(BlockId block) {
    std::vector<FactId>& facts = members_[block];
    if (facts.empty()) return;
    const auto degree = [&](FactId fact) { return neighbours_[fact].size(); };
    const FactId loosest = *std::ranges::min_element(facts, {}, degree);
    if (facts.size() == 1) {
      banned_ = neighbours_[loosest];
    } else if (facts.size() == 2 && degree(loosest) == 1) {
      const FactId hinge = neighbours_[loosest].front();
      const FactId sibling = facts[facts[0] == loosest ? 1 : 0];
      for (const FactId other : neighbours_[sibling]) connect(hinge, other);
    } else if (degree(loosest) > 0) {
      return;
    }
    for (const FactId fact : facts) detach(fact);
    facts.clear();
  }

  void connect(FactId left, FactId right) {
    if (left == right) banned_.push_back(left);
    if (blocks_.block_of(left) == blocks_.block_of(right)) return;
    insert_sorted(neighbours_[left], right);
    insert_sorted(neighbours_[right], left);
  }

  void detach(FactId fact) {
    for (const FactId other : neighbours_[fact]) {
      std::erase(neighbours_[other], fact);
      pending_.push_back(blocks_.block_of(other));
    }
    neighbours_[fact].clear();
  }

  const Blocks& blocks_;
  IdVector<FactId, std::vector<FactId>> neighbours_;
  /// Empty for a block that is gone.
  IdVector<BlockId, std::vector<FactId>> members_;
  std::vector<FactId> banned_;
  std::vector<BlockId> pending_;
};

}  // namespace

SolutionGraph solution_graph(const TwoAtomQuery& query, const Database& database) {
  std::vector<VariableId> shared;
  std::ranges::copy_if(query.a, std::back_inserter(shared), [&](VariableId variable) {
    return std::ranges::count(query.b, variable) > 0;
  });
  IdVector<VariableId, ElementId> valuation(query.variable_count);
  std::vector<ElementId> join_values(shared.size());
  const auto matches = [&](const std::vector<VariableId>& atom, FactId fact) {
    const auto values = database.values(fact);
    const auto value_of = [&](VariableId variable) { return valuation[variable]; };
    for (std::size_t i = 0; i < atom.size(); ++i) valuation[atom[i]] = values[i];
    std::ranges::transform(shared, join_values.begin(), value_of);
    return std::ranges::equal(atom, values, {}, value_of);
  };

  SolutionGraph graph{database.blocks()};
  graph.neighbours.resize(database.fact_count());
  absl::flat_hash_map<std::vector<ElementId>, std::vector<FactId>> playing_a;
  for (const FactId fact : graph.blocks.facts()) {
    if (matches(query.a, fact)) playing_a[join_values].push_back(fact);
  }
  for (const FactId fact : graph.blocks.facts()) {
    const auto partners = matches(query.b, fact) ? playing_a.find(join_values) : playing_a.end();
    if (partners == playing_a.end()) continue;
    for (const FactId partner : partners->second) {
      insert_sorted(graph.neighbours[fact], partner);
      insert_sorted(graph.neighbours[partner], fact);
    }
  }
  return graph;
}

bool is_clique_database(const SolutionGraph& graph) {
  const Blocks& blocks = graph.blocks;
  Unifier components;
  components.reset(blocks.fact_count());
  for (const FactId fact : blocks.facts()) {
    for (const FactId other : graph.neighbours[fact]) components.unify(raw(fact), raw(other));
  }
  std::vector<std::size_t> sizes(blocks.fact_count());
  for (const FactId fact : blocks.facts()) ++sizes[components.find(raw(fact))];
  for (const FactId fact : blocks.facts()) {
    const std::uint32_t component = components.find(raw(fact));
    const auto own_block = blocks.facts(blocks.block_of(fact));
    std::size_t accounted = 0;
    for (const FactId other : own_block) accounted += components.find(raw(other)) == component;
    for (const FactId other : graph.neighbours[fact]) accounted += !own_block.contains(other);
    if (accounted != sizes[component]) return false;
  }
  return true;
}

std::optional<SolutionGraph> contracted(const SolutionGraph& graph) {
  Contraction contraction(graph);
  return contraction.run() ? std::optional(contraction.remainder()) : std::nullopt;
}

}  // namespace certus
