#pragma once

#include <optional>
#include <vector>

#include "solver/conflicts/subproblem.hpp"
#include "solver/conflicts/unfold.hpp"
#include "solver/plan/answers/shared_passes.hpp"

namespace certus {

/// The Boolean problem of one candidate: the rules that lead to it.
struct Lineage {
  NodeId goal = no_node;
  /// In increasing order.
  std::vector<RuleId> rules;
  Subproblem part;
};

class LineageBuilder {
 public:
  /// Given `certain`, lineages stop at certain nodes, and a block brings only one of its facts that
  /// no rule of the lineage mentions. The arguments must outlive the builder.
  LineageBuilder(const Conflicts& conflicts, const CertainNodes* certain);

  /// Takes time in proportion to the lineage, not to the data.
  Lineage build(NodeId goal);

 private:
  [[nodiscard]] bool is_given(NodeId node) const {
    return node == no_node || (certain_ != nullptr && certain_->holds(node));
  }
  [[nodiscard]] std::vector<FactId> with_alternatives(std::vector<FactId> mentioned) const;

  const Conflicts& conflicts_;
  const CertainNodes* certain_;
  Unfolder unfolder_;
  Extractor extractor_;
  /// The last goal whose lineage reached each node.
  IdVector<NodeId, NodeId> reached_for_;
};

}  // namespace certus
