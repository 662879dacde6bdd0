#pragma once

// A fork gadget: a small database whose copies, glued at three ports, are certain for a query iff
// a formula is unsatisfiable. docs/internals/gadgets.md has the six conditions and the proof.

#include <array>
#include <bit>
#include <cstdint>
#include <string>
#include <vector>

#include "solver/model/ids.hpp"

namespace certus {

/// The ports on which two copies must agree to share an element, one bit for each. Port 0 is the
/// root's, and ports 1 and 2 are the leaves'.
using PortSet = std::uint8_t;

inline constexpr std::size_t port_count = 3;
inline constexpr PortSet global_element = 0;
inline constexpr PortSet private_element = 7;

constexpr PortSet only_port(std::size_t port) { return static_cast<PortSet>(1U << port); }

/// Whether elements that have these ports among them tell their copy. Two copies share at most one.
constexpr bool is_identifying(PortSet ports) { return (ports & (ports - 1)) != 0; }

struct GadgetElement {
  /// A constant's own text. No other name, with or without a suffix, is a constant of the query.
  std::string name;
  /// Global, private, or one port.
  PortSet ports = private_element;
};

struct GadgetFact {
  RelationId relation{};
  std::vector<ElementId> values;
};

struct InnerBlock {
  FactId down{};
  FactId up{};
};

/// A solution that passes the root's choice on: to keep `down` forbids `up`.
struct GadgetLink {
  FactId down{};
  FactId up{};
  std::vector<FactId> forced;
};

/// A mere candidate has this layout, distinct blocks and these links, but may break the conditions
/// on its ends, its inner keys and its other solutions.
struct Gadget {
  /// The values of the head variables, for a query that has some.
  std::vector<std::string> answer;
  IdVector<ElementId, GadgetElement> elements;
  IdVector<FactId, GadgetFact> facts;
  /// Each alone in its block.
  std::vector<FactId> forced;
  std::vector<InnerBlock> inner;
  /// The root, which is a down fact, and the two leaves, which are up facts.
  std::array<FactId, port_count> ends{};
  /// The two of the centre come first.
  std::vector<GadgetLink> links;

  [[nodiscard]] PortSet ports_of(FactId fact) const {
    PortSet ports = global_element;
    for (const ElementId value : facts[fact].values) ports |= elements[value].ports;
    return ports;
  }
};

}  // namespace certus
