// Plays the elimination on the graph that joins the blocks of each term: the block that leaves the
// smallest table goes next, and its neighbours become a clique.

#include "solver/ranges/optimise/elimination_order.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

namespace certus {
namespace {

/// No table over more blocks than this is affordable, so such a term's clique is never listed.
constexpr std::size_t max_scope = 26;
constexpr std::size_t max_fringe_entries = 16;
/// A component may take time in proportion to its size, however large it is.
constexpr std::size_t free_entries_per_fact = 64;

std::vector<BlockId> scope_of(const WeightedSum& sum, TermId term, const Blocks& blocks) {
  std::vector<BlockId> scope;
  scope.reserve(sum.facts(term).size());
  for (const FactId fact : sum.facts(term)) scope.push_back(blocks.block_of(fact));
  std::sort(scope.begin(), scope.end());
  scope.erase(std::unique(scope.begin(), scope.end()), scope.end());
  return scope;
}

class EliminationGraph {
 public:
  EliminationGraph(const WeightedSum& sum, const Blocks& blocks, std::size_t max_entries,
                   Ticker& ticker)
      : blocks_(blocks), max_entries_(max_entries), vertices_(blocks.block_count()) {
    for (const TermId term : sum.ids()) {
      ticker.tick();
      if (sum.facts(term).size() == 1) continue;
      const std::vector<BlockId> scope = scope_of(sum, term, blocks);
      if (scope.size() <= max_scope) {
        connect(scope);
      } else {
        for (const BlockId block : scope) vertices_[block].is_pinned = true;
      }
    }
    for (const BlockId block : blocks.ids()) requeue(block);
  }

  struct Step {
    BlockId block;
    std::size_t neighbour_count;
    /// Of the table that the block leaves.
    std::size_t entries;
  };

  /// Nothing if every block that is left needs too large a table.
  std::optional<Step> eliminate_cheapest() {
    if (queue_.empty()) return std::nullopt;
    const auto [entries, block] = *queue_.begin();
    queue_.erase(queue_.begin());
    const std::set<BlockId> around = std::move(vertices_[block].neighbours);
    connect(around);
    for (const BlockId neighbour : around) {
      vertices_[neighbour].neighbours.erase(block);
      requeue(neighbour);
    }
    return Step{block, around.size(), entries};
  }

 private:
  struct Vertex {
    std::set<BlockId> neighbours;
    std::size_t entries = 0;
    bool is_pinned = false;
  };

  template <class Clique>
  void connect(const Clique& clique) {
    for (const BlockId a : clique) {
      for (const BlockId b : clique) {
        if (a != b) vertices_[a].neighbours.insert(b);
      }
    }
  }

  void requeue(BlockId block) {
    Vertex& vertex = vertices_[block];
    if (vertex.is_pinned) return;
    queue_.erase({vertex.entries, block});
    const std::size_t limit = max_entries_ / blocks_.facts(block).size();
    vertex.entries = 1;
    for (const BlockId neighbour : vertex.neighbours) {
      vertex.entries *= blocks_.facts(neighbour).size();
      if (vertex.entries > limit) return;
    }
    queue_.emplace(vertex.entries, block);
  }

  const Blocks& blocks_;
  std::size_t max_entries_;
  IdVector<BlockId, Vertex> vertices_;
  std::set<std::pair<std::size_t, BlockId>> queue_;
};

}  // namespace

std::vector<BlockId> elimination_order(const WeightedSum& sum, const Blocks& blocks,
                                       std::size_t max_entries, const Budget& budget) {
  Ticker ticker(budget);
  EliminationGraph graph(sum, blocks, max_entries, ticker);
  const std::size_t max_work = 16 * max_entries + free_entries_per_fact * sum.all_facts().size();
  std::vector<BlockId> order;
  std::size_t fringe = 0;
  std::size_t work = 0;
  while (const auto step = graph.eliminate_cheapest()) {
    ticker.tick();
    work += step->entries * blocks.facts(step->block).size();
    if (work > max_work) break;
    const bool leaves_little = step->neighbour_count <= 1 ||
                               (step->neighbour_count == 2 && step->entries <= max_fringe_entries);
    if (leaves_little && fringe == order.size()) ++fringe;
    order.push_back(step->block);
  }
  if (order.size() < blocks.block_count()) order.resize(fringe);
  return order;
}

}  // namespace certus
