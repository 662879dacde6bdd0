#pragma once

#include <vector>

#include "solver/plan/answers/helper_bodies.hpp"

namespace certus {

/// The helpers that just say "one of these many facts holds": the side of a hub, and the links of a
/// long chain. Many candidates share them, so they are asked about without being walked.
class LongDisjunctions {
 public:
  /// Requires that a helper's number is above those in its rules.
  LongDisjunctions(const Conflicts& conflicts, const HelperBodies& bodies);

  /// Whether the helper is one of them, and lists no whole block.
  [[nodiscard]] bool is_avoidable(NodeId helper) const {
    const Link& link = links_[raw(helper) - fact_count_];
    return link.size >= fewest_facts && helper < links_[raw(link.root) - fact_count_].covered_from;
  }
  /// Requires an avoidable helper.
  [[nodiscard]] bool lists(NodeId helper, FactId fact) const {
    return first_link(links_[raw(helper) - fact_count_].root, fact) <= helper;
  }

 private:
  static constexpr std::uint32_t fewest_facts = 16;

  /// A disjunction is a chain of helpers, each with some facts of its own.
  struct Link {
    /// The first link, or `no_node` for a helper that is no disjunction.
    NodeId root = no_node;
    /// The facts up to here.
    std::uint32_t size = 0;
    /// Of a root: the latest link, and the first that lists a whole block.
    NodeId last = no_node;
    NodeId covered_from = no_node;
  };

  struct Membership {
    NodeId root{};
    NodeId link{};
    // NOLINTNEXTLINE(modernize-use-nullptr): it objects to the code that the compiler writes.
    auto operator<=>(const Membership&) const = default;
  };

  Link& link_of(NodeId helper) { return links_[raw(helper) - fact_count_]; }
  void add_link(NodeId helper, std::span<const HelperBodies::Body> bodies);
  /// Of those in the root's chain that have the fact; `no_node` if none has.
  [[nodiscard]] NodeId first_link(NodeId root, FactId fact) const;

  std::size_t fact_count_;
  std::vector<Link> links_;
  /// Sorted, and only for long chains.
  Jagged<FactId, Membership> memberships_;
};

}  // namespace certus
