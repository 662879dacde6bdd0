#pragma once

#include "solver/base/assert.hpp"
#include "solver/conflicts/part.hpp"

namespace certus {

/// Answers "does a row of this group have a value beyond that one?" with one node, so that a
/// comparison between two parts takes as many rules as they have rows, and not one for each pair.
class Chains {
 public:
  enum class Direction { upwards, downwards };

  /// Over the values in `column` of the part's rows, which `index` groups. `keys` must outlive the
  /// chains.
  Chains(JoinContext& context, const Part& part, const TupleIndex& index, std::size_t column,
         const OrderKeys& keys, Direction direction);

  /// Least for the value that lies furthest in the direction.
  [[nodiscard]] std::uint64_t depth(ElementId value) const { return keys_[value] ^ flip_; }

  /// The node for the group's rows beyond the value with this depth, or `absent`.
  [[nodiscard]] NodeId beyond(GroupId group, std::uint64_t limit, bool or_equal) const {
    const auto links = links_[group];
    const auto is_beyond = [&](const Link& link) {
      return or_equal ? link.depth <= limit : link.depth < limit;
    };
    CERTUS_ASSERT(!links.empty());
    // No branch depends on the data, so the look-ups of several rows overlap.
    const Link* last = links.data();
    for (std::size_t count = links.size(); count > 1; count -= count / 2) {
      last += is_beyond(last[count / 2]) ? count / 2 : 0;
    }
    const NodeId node = last->node;
    return is_beyond(*last) ? node : absent;
  }

 private:
  /// Stands for the rows down to this depth.
  struct Link {
    std::uint64_t depth = UINT64_MAX;
    NodeId node = absent;
  };

  [[nodiscard]] IdVector<GroupId, Link> sure_links(const Blocks& blocks, const Part& part,
                                                   const TupleIndex& index,
                                                   std::size_t column) const;

  const OrderKeys& keys_;
  std::uint64_t flip_;
  Jagged<GroupId, Link> links_;
};

}  // namespace certus
