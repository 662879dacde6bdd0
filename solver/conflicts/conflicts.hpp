#pragma once

// The solutions of a query, factored. A rule says that its head holds in a repair if its body
// does; a fact holds if the repair keeps it, and a helper stands for a shared part of solutions.
// The query holds exactly if some rule with the head `query_holds` fires.

#include <cstdint>
#include <memory>
#include <vector>

#include "solver/base/jagged.hpp"
#include "solver/model/blocks.hpp"
#include "solver/model/cnf.hpp"
#include "solver/model/query.hpp"

namespace certus {

/// The facts, under their own numbers, and then the helpers.
enum class NodeId : std::uint32_t {};
enum class RuleId : std::uint32_t {};
enum class ShapeId : std::uint32_t {};
enum class SolutionId : std::uint32_t {};

inline constexpr NodeId no_node = no_id<NodeId>;
inline constexpr NodeId query_holds = no_node;

constexpr NodeId node_of(FactId fact) { return NodeId{raw(fact)}; }
constexpr FactId fact_of(NodeId node) { return FactId{raw(node)}; }
/// Every encoding and proof numbers its variables so.
constexpr Literal variable_of(NodeId node) { return static_cast<Literal>(raw(node) + 1); }
constexpr NodeId node_of_literal(Literal literal) {
  return to_id<NodeId>((literal < 0 ? -literal : literal) - 1);
}

inline void check_node_count(std::size_t count) {
  if (count >= std::size_t{1} << 30) {
    throw LimitReached("the problem has more than 2^30 facts and join groups");
  }
}

/// The atoms that the two nodes of a rule's body satisfy.
struct Shape {
  AtomSet first = 0;
  AtomSet second = 0;
};

struct Rule {
  NodeId head = query_holds;
  NodeId first = no_node;
  /// May be `no_node`, or equal to `first`.
  NodeId second = no_node;
  ShapeId shape{};

  [[nodiscard]] bool is_binary() const { return second != no_node && second != first; }
};

struct Conflicts {
  std::shared_ptr<const Blocks> blocks;
  std::size_t node_count = 0;
  /// All rules for a helper come before the first that uses it.
  IdVector<RuleId, Rule> rules;
  IdVector<ShapeId, Shape> shapes;

  [[nodiscard]] bool is_fact(NodeId node) const { return raw(node) < blocks->fact_count(); }
};

/// Solutions one by one, each as a list of facts.
using Solutions = Jagged<SolutionId, FactId>;

}  // namespace certus
