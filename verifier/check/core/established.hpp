#pragma once

#include <string>

namespace certus {

/// What a valid certificate establishes. A checker throws `InvalidCertificate` otherwise.
struct Established {
  /// For programs, such as "certain".
  std::string claim;
  /// For people, as one sentence.
  std::string summary;
};

}  // namespace certus
