// Three of the rules are the usual ones: a fact that is a solution alone goes, the fact of a
// one-fact block leaves its edges, and a block with a free fact goes. The fourth takes a block
// {a, b} in which the one edge of a is {a, u}, and puts u in the place of b in the edges of b.
// Cert_k derives those edges, and gains nothing else from the block: in any k-set, a fact of u's
// block can stand in for a or b. A triple that holds an edge of two facts is dropped throughout.

#include "verifier/campaign/judging/contraction.hpp"

#include <algorithm>

#include "solver/base/assert.hpp"

namespace certus {
namespace {

class Contraction {
 public:
  explicit Contraction(SolutionGraph graph)
      : graph_(std::move(graph)),
        triples_(graph_.blocks.fact_count()),
        members_(graph_.blocks.block_count()) {
    const Blocks& blocks = graph_.blocks;
    for (const FactId fact : blocks.facts()) {
      const BlockId block = blocks.block_of(fact);
      members_[block].push_back(fact);
      std::erase_if(graph_.neighbours[fact], [&](FactId other) {
        if (other == fact) banned_.push_back(fact);
        return blocks.block_of(other) == block;
      });
    }
    for (const FactTriple& triple : graph_.triples) connect(triple);
    pending_.assign(blocks.ids().begin(), blocks.ids().end());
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
      const BlockId block = block_of(fact);
      if (std::erase(members_[block], fact) == 0) continue;
      if (members_[block].empty()) return false;
      detach(fact);
      pending_.push_back(block);
    }
    return true;
  }

  [[nodiscard]] SolutionGraph remainder() const {
    SolutionGraph graph;
    IdVector<FactId, FactId> renamed(triples_.size());
    for (const auto& facts : members_) {
      if (!facts.empty()) graph.blocks.add(facts.size());
      for (const FactId fact : facts) renamed[fact] = graph.neighbours.add(graph_.neighbours[fact]);
    }
    for (auto& facts : graph.neighbours) {
      for (FactId& fact : facts) fact = renamed[fact];
    }
    for (const FactId fact : triples_.ids()) {
      for (const auto& [a, b, c] : triples_[fact]) {
        if (a == fact) graph.triples.push_back({renamed[a], renamed[b], renamed[c]});
      }
    }
    return graph;
  }

 private:
  [[nodiscard]] BlockId block_of(FactId fact) const { return graph_.blocks.block_of(fact); }
  [[nodiscard]] bool are_joined(FactId left, FactId right) const {
    return std::ranges::binary_search(graph_.neighbours[left], right);
  }

  void reduce(BlockId block) {
    std::vector<FactId>& facts = members_[block];
    if (facts.empty()) return;
    // A triple counts twice, so that a degree of 1 means one edge of two facts.
    const auto degree = [&](FactId fact) {
      return graph_.neighbours[fact].size() + 2 * triples_[fact].size();
    };
    const FactId loosest = *std::ranges::min_element(facts, {}, degree);
    if (facts.size() == 1) {
      replace(loosest, std::nullopt);
    } else if (facts.size() == 2 && degree(loosest) == 1) {
      replace(facts[facts[0] == loosest ? 1 : 0], graph_.neighbours[loosest].front());
    } else if (degree(loosest) > 0) {
      return;
    }
    for (const FactId fact : facts) detach(fact);
    facts.clear();
  }

  /// Repeats the edges of `fact` with `hinge` in its place, or else without it.
  void replace(FactId fact, std::optional<FactId> hinge) {
    const std::vector<FactId> neighbours = graph_.neighbours[fact];
    const std::vector<FactTriple> triples = triples_[fact];
    for (const FactId other : neighbours) connect(hinge.value_or(other), other);
    for (FactTriple triple : triples) {
      std::ranges::replace(triple, fact, hinge.value_or(triple[triple[0] == fact ? 1 : 0]));
      connect(triple);
    }
  }

  void connect(FactId left, FactId right) {
    if (left == right) banned_.push_back(left);
    if (block_of(left) == block_of(right)) return;
    add_edge(graph_, left, right);
    for (std::size_t i = triples_[left].size(); i-- > 0;) {
      if (std::ranges::count(triples_[left][i], right) > 0) remove(triples_[left][i]);
    }
  }

  /// The facts may repeat, and come in any order.
  void connect(FactTriple triple) {
    std::ranges::sort(triple);
    const auto [a, b, c] = triple;
    if (a == b || b == c) return connect(a, c);
    if (block_of(a) == block_of(b) || block_of(b) == block_of(c) || are_joined(a, b) ||
        are_joined(a, c) || are_joined(b, c) || std::ranges::count(triples_[a], triple) > 0) {
      return;
    }
    for (const FactId fact : triple) triples_[fact].push_back(triple);
  }

  void remove(FactTriple triple) {
    for (const FactId fact : triple) {
      const std::size_t removed = std::erase(triples_[fact], triple);
      CERTUS_ASSERT(removed == 1);
      pending_.push_back(block_of(fact));
    }
  }

  void detach(FactId fact) {
    for (const FactId other : graph_.neighbours[fact]) {
      std::erase(graph_.neighbours[other], fact);
      pending_.push_back(block_of(other));
    }
    graph_.neighbours[fact].clear();
    while (!triples_[fact].empty()) remove(triples_[fact].back());
  }

  /// Its own triples are only the initial ones.
  SolutionGraph graph_;
  /// Each triple stands under all of its facts.
  IdVector<FactId, std::vector<FactTriple>> triples_;
  /// Empty for a block that is gone.
  IdVector<BlockId, std::vector<FactId>> members_;
  std::vector<FactId> banned_;
  std::vector<BlockId> pending_;
};

}  // namespace

std::optional<SolutionGraph> contracted(SolutionGraph graph) {
  Contraction contraction(std::move(graph));
  return contraction.run() ? std::optional(contraction.remainder()) : std::nullopt;
}

}  // namespace certus
