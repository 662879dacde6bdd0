#pragma once

#include <optional>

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

  /// The node for the group's rows beyond `value`, if it has any.
  [[nodiscard]] std::optional<NodeId> beyond(GroupId group, ElementId value, bool or_equal) const {
    const auto links = links_[group];
    const std::uint64_t limit = depth(value);
    const auto end = std::ranges::partition_point(links, [&](const Link& link) {
      return link.depth < limit || (or_equal && link.depth == limit);
    });
    if (end == links.begin()) return std::nullopt;
    return std::prev(end)->node;
  }

  [[gnu::always_inline]] void prefetch(GroupId group) const { links_.prefetch_bounds(group); }

 private:
  /// Stands for the rows down to this depth.
  struct Link {
    std::uint64_t depth = UINT64_MAX;
    NodeId node = unlinked;
  };

  static constexpr NodeId unlinked{raw(refuted) - 1};

  /// Least for the value that lies furthest in the direction.
  [[nodiscard]] std::uint64_t depth(ElementId value) const { return keys_[value] ^ flip_; }
  [[nodiscard]] IdVector<GroupId, Link> sure_links(const Blocks& blocks, const Part& part,
                                                   const TupleIndex& index,
                                                   std::size_t column) const;

  const OrderKeys& keys_;
  std::uint64_t flip_;
  Jagged<GroupId, Link> links_;
};

}  // namespace certus
