#pragma once

// Random arms on the most general centre, improved by local search. It knows nothing of the
// classifier, so it can catch the classifier out.

#include <optional>
#include <string>

#include "solver/base/random.hpp"
#include "solver/dichotomy/tripaths/candidate.hpp"

namespace certus {

/// Names a most general candidate.
struct Arms {
  CentreShape centre = CentreShape::fork;
  ArmWords words;
};

/// The centre, then the words from d, e and f, with "-" for an empty one: "fork BB F -".
std::string to_text(const Arms& arms);
/// Throws `InputError`.
Arms parse_arms(const std::string& text);

/// Whether a candidate meets the paper's definition: its blocks and facts are distinct, and no end
/// has all of g(e) in its key.
bool is_tripath(const Tripath& candidate);

/// Of random arms and up to `changes` variations, those that come closest to a nice tripath.
Arms search_arms(const TwoAtomQuery& query, CentreShape centre, std::size_t changes,
                 Random& random);

}  // namespace certus
