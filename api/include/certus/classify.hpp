#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace certus {

/// The fields of `certus classify --json`.
struct QueryReport {
  std::string complexity;
  std::string query_class;
  std::string reason;
  /// A nice tripath, for the classes that have one.
  std::string certificate;
};

QueryReport classify(std::string_view query, std::optional<double> timeout_seconds = std::nullopt);

}  // namespace certus
