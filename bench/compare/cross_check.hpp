#pragma once

#include "bench/compare/comparison.hpp"

namespace certus::compare {

struct RunFault {
  enum class Kind { disagreement, crash };

  Kind kind = Kind::disagreement;
  /// An index into the results' trials.
  std::size_t trial = 0;
  std::string description;
};

/// Every crash, and for each instance the first contradiction: between two runs, with the answer
/// that the construction fixes, or with the fact that Cert_k proves no less as k grows.
std::vector<RunFault> cross_check(const Results& results);

/// What the construction and all runs agree on; `unknown` if they do not, or none can tell.
Answer agreed_answer(const Trial& trial);

}  // namespace certus::compare
