#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "certus/rewrite.hpp"

namespace certus::test {

using EngineRow = std::vector<std::optional<std::string>>;

struct EngineResult {
  std::vector<EngineRow> rows;
  std::string error;
};

/// Runs `setup`, then each query, in the real engine. Nothing if that is not installed; the running
/// test is then marked as skipped. Values must not hold control characters.
std::optional<std::vector<EngineResult>> run_in_engine(SqlDialect dialect,
                                                       std::span<const std::string> setup,
                                                       std::span<const std::string> queries);

}  // namespace certus::test
