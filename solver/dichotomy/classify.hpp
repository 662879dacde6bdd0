#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>

#include "solver/base/budget.hpp"
#include "solver/dichotomy/classes/query_class.hpp"
#include "solver/dichotomy/tripaths/tripath.hpp"
#include "solver/model/query.hpp"

namespace certus {

/// A polynomial algorithm that a theorem proves right on every database, so that its failure to
/// prove certainty means "not certain". With a head, that holds for each candidate answer
/// without a NULL: a NULL in a key splits blocks, so it does not act as a constant.
struct CompleteAlgorithm {
  /// Stands for every k that does not fit.
  static constexpr std::uint64_t huge_k = std::numeric_limits<std::uint64_t>::max();

  /// The k of Cert_k.
  std::uint64_t k = 0;
  /// Whether the algorithm is "Cert_k or not matching" rather than Cert_k alone.
  bool with_matching = false;
  /// The result that applies, as a phrase that can follow "by".
  std::string theorem;
};

struct Classification {
  Complexity complexity = Complexity::unknown;
  QueryClass query_class = QueryClass::unknown;
  /// A sentence or two.
  std::string reason;
  std::optional<CompleteAlgorithm> algorithm;
  /// A fork-tripath for `fork_tripath`, a triangle-tripath for `triangle_only`. Absent if it was
  /// skipped or the budget ran out first.
  std::optional<NiceTripath> tripath;
};

enum class Witness { find, skip };

/// Never throws `LimitReached`: a class that the budget did not suffice for is `unknown`.
Classification classify(const Query& query, const Budget& budget, Witness witness = Witness::find);

/// False for every query that is not of the paper's kind (see `as_two_atom_query`).
bool is_two_way_determined(const Query& query);

/// The paper's k = 2^(2 kappa + 1) + kappa - 1 with kappa = l^l; `huge_k` from l = 4 on.
std::uint64_t k_for_key_length(std::size_t key_length);

}  // namespace certus
