#pragma once

#include <string>

namespace certus {

/// What a valid certificate proves of a query.
struct QueryClaim {
  /// "fork-tripath", "triangle-tripath" or "fork-gadget".
  std::string claim;
  /// A sentence.
  std::string summary;
};

}  // namespace certus
