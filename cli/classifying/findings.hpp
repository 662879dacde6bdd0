#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "solver/dichotomy/classify.hpp"

namespace certus::cli {

struct TripathAnswer {
  /// Nothing if a limit was reached.
  std::optional<bool> exists;
  std::optional<NiceTripath> witness;
};

/// All that `classify` says of a query.
struct Findings {
  Query query;
  /// On how the query was read.
  std::vector<std::string> warnings;
  Classification classification;
  /// Only for a 2way-determined query.
  std::map<CentreShape, TripathAnswer> tripaths;
};

void print_findings(const Findings& findings, bool as_json);

}  // namespace certus::cli
