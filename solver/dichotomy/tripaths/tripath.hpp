#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "solver/model/ids.hpp"

namespace certus {

/// A centre d, e, f has the solutions q(de) and q(ef). It is a triangle if q(fd) holds too.
enum class CentreShape { fork, triangle };

std::string_view to_text(CentreShape shape);

/// A block B of a tripath: the root has only a(B), a leaf only b(B), any other block both.
/// a(parent) and b(B) form a solution, in one order or the other.
struct TripathBlock {
  std::optional<FactId> a;
  std::optional<FactId> b;
  std::optional<BlockId> parent;
};

/// A database of one relation, laid out as a tripath. A mere candidate has this layout and these
/// solutions, but its blocks or facts may coincide, and its ends may keep g(e).
struct Tripath {
  std::size_t key_length = 0;
  /// The elements are 1 to `element_bound` - 1, so none is `null_element`.
  std::size_t element_bound = 1;
  /// The values of each fact, key first.
  IdVector<FactId, std::vector<ElementId>> facts;
  /// The root comes first, and each parent before its children.
  IdVector<BlockId, TripathBlock> blocks;

  /// What the centre is, which need not be what it was started as.
  CentreShape shape = CentreShape::fork;
  FactId d{};
  FactId e{};
  FactId f{};
  /// u0, u1, u2: the facts of the root, of the leaf below d, and of the leaf below f.
  std::array<FactId, 3> ends{};

  [[nodiscard]] std::span<const ElementId> key(FactId fact) const {
    return {facts[fact].data(), key_length};
  }
};

/// A tripath with the elements that make it nice, which are those that D[phi] replaces.
struct NiceTripath {
  Tripath tripath;
  /// x, y, z: in the keys of d, e and f, and in the key of no end. They need not be distinct.
  /// The key of every fact but the ends has at least one of them.
  std::array<ElementId, 3> centre_elements{};
  /// u, v, w: each in the key of its end, u0, u1 or u2, and in no other key.
  std::array<ElementId, 3> end_elements{};
};

}  // namespace certus
