#pragma once

#include <fmt/core.h>

#include <cstdlib>
#include <sstream>
#include <string>

#include "solver/base/random.hpp"
#include "solver/dichotomy/gadgets/gadget_output.hpp"
#include "tests/dichotomy/support.hpp"

namespace certus::test::dichotomy {

inline bool is_large_run() { return std::getenv("CERTUS_LARGE_RUN") != nullptr; }

inline std::size_t scaled(std::size_t quick, std::size_t large) {
  return is_large_run() ? large : quick;
}

inline std::string verdict_on(const Query& query, const Gadget& gadget) {
  std::ostringstream text;
  write_gadget_certificate(text, query, gadget);
  return verdict_on(text.str());
}

struct QueryShape {
  std::size_t atoms = 3;
  /// 0 for one of its own for each atom.
  std::size_t relations = 1;
  double constant_share = 0;
  std::size_t most_head_variables = 0;
};

/// Most relations have a key and something beside it, as most hard queries do.
inline Query random_query_of(const QueryShape& shape, Random& random) {
  std::vector<std::pair<std::size_t, std::size_t>> signatures;
  while (signatures.size() < (shape.relations == 0 ? shape.atoms : shape.relations)) {
    const std::size_t arity = random.between(2, 4);
    signatures.emplace_back(
        arity, random.chance(0.1) ? random.between(0, arity) : random.between(1, arity - 1));
  }
  const std::size_t pool = random.between(shape.atoms, 2 * shape.atoms);
  std::string text;
  for (std::size_t atom = 0; atom < shape.atoms; ++atom) {
    const std::size_t relation = shape.relations == 0 ? atom : random.below(shape.relations);
    const auto [arity, key_length] = signatures[relation];
    text += fmt::format("{}R{}(", atom == 0 ? "" : ", ", relation);
    for (std::size_t i = 0; i < arity; ++i) {
      text += i == key_length ? "|" : (i == 0 ? "" : ",");
      text += random.chance(shape.constant_share) ? fmt::format("'e{}'", random.between(1, 2))
                                                  : fmt::format("x{}", random.below(pool));
    }
    text += key_length == arity ? "|)" : ")";
  }
  Query query = parse_query(text);
  for (auto count = random.between(0, shape.most_head_variables);
       count > 0 && !query.variables.empty(); --count) {
    query.head.push_back(random.pick(query.variables.ids()));
  }
  return query;
}

}  // namespace certus::test::dichotomy
