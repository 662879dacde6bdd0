#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>

#include "solver/dichotomy/classes/query_class.hpp"
#include "solver/dichotomy/gadgets/gadget.hpp"
#include "solver/dichotomy/gadgets/search_extent.hpp"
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
  /// For a hard query without a tripath, unless it was skipped or the effort did not suffice. Its
  /// relations are those of `gadget_relations`.
  std::optional<Gadget> gadget;
  /// Set if a gadget was looked for.
  std::optional<SearchExtent> search;
  /// What the class is a class of, if not of the query as written: its minimised form, or the
  /// hardest part of that. There is no tripath then.
  std::optional<Query> part;
};

enum class Witness {
  find,
  /// Also skips the search for a gadget, so a query that only a gadget proves hard is `unknown`.
  skip,
};

}  // namespace certus
