#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/model/database.hpp"
#include "solver/query/statement.hpp"
#include "solver/sources/load_options.hpp"
#include "solver/sources/loader/origins.hpp"

namespace certus {

struct Instance {
  Query query;
  Database database;
  std::vector<std::string> warnings;
  /// How many rows each fact stands for. Filled for a question with aggregates.
  IdVector<FactId, std::uint32_t> row_counts{};
  /// Null unless `LoadOptions::keep_origins` is set.
  std::shared_ptr<const Origins> origins{};
  /// If an expression failed on some row, the instances of `error_questions`.
  std::vector<Instance> error_probes{};
};

struct QueryChoice {
  /// Takes precedence over a query in the data.
  std::optional<Statement> given;
  /// Serves when none is given and the data has none.
  std::optional<Statement> fallback;
};

/// Each source is `PATH`, `RELATION=PATH` or `-`. Throws `InputError` or `LimitReached`.
Instance load_instance(const QueryChoice& query, std::span<const std::string> sources,
                       const LoadOptions& options = {}, const Budget& budget = {});

/// Reads `bytes` as the uncompressed contents of a file called `name`.
Instance load_bytes(const QueryChoice& query, const std::string& name, std::string_view bytes,
                    const LoadOptions& options = {}, const Budget& budget = {});

/// Reads the text of a `.cqa` file.
Instance parse_instance(std::string_view text, const QueryChoice& query = {});

}  // namespace certus
