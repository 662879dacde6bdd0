#include "solver/plan/answers/disjunctions.hpp"

#include <algorithm>

#include "solver/base/assert.hpp"

namespace certus {

LongDisjunctions::LongDisjunctions(const Conflicts& conflicts, const HelperBodies& bodies)
    : fact_count_(conflicts.blocks->fact_count()), links_(conflicts.node_count - fact_count_) {
  const IdRange<NodeId> helpers(fact_count_, conflicts.node_count);
  for (const NodeId helper : helpers) add_link(helper, bodies[helper]);

  std::vector<Membership> long_links;
  for (const NodeId helper : helpers) {
    const NodeId root = link_of(helper).root;
    if (root != no_node && link_of(link_of(root).last).size >= fewest_facts) {
      long_links.push_back({root, helper});
    }
  }
  if (long_links.empty()) return;
  std::ranges::sort(long_links);
  memberships_ = Jagged<FactId, Membership>::gather(fact_count_, [&](const auto& add) {
    for (const Membership& member : long_links) {
      for (const auto& body : bodies[member.link]) {
        if (conflicts.is_fact(body.first)) add(fact_of(body.first), member);
      }
    }
  });
  const Blocks& blocks = *conflicts.blocks;
  for (const BlockId block : blocks.ids()) {
    for (auto [root, link] : memberships_[blocks.facts(block).front()]) {
      for (const FactId fact : blocks.facts(block)) {
        link = std::max(link, first_link(root, fact));
        if (link == no_node) break;
      }
      link_of(root).covered_from = std::min(link_of(root).covered_from, link);
    }
  }
}

void LongDisjunctions::add_link(NodeId helper, std::span<const HelperBodies::Body> bodies) {
  Link link{helper};
  for (const auto& body : bodies) {
    CERTUS_ASSERT(body.first < helper);
    if (body.second != no_node) return;
    if (raw(body.first) < fact_count_) {
      ++link.size;
      continue;
    }
    // It may continue one chain, and only from that chain's end.
    const Link& before = link_of(body.first);
    if (link.root != helper || before.root == no_node || link_of(before.root).last != body.first) {
      return;
    }
    link.root = before.root;
    link.size += before.size;
  }
  link_of(helper) = link;
  link_of(link.root).last = helper;
}

NodeId LongDisjunctions::first_link(NodeId root, FactId fact) const {
  const auto members = memberships_[fact];
  const auto found = std::ranges::lower_bound(members, root, {}, &Membership::root);
  return found != members.end() && found->root == root ? found->link : no_node;
}

}  // namespace certus
