#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

#include "cli/console.hpp"
#include "solver/model/tuples.hpp"
#include "solver/plan/solve.hpp"
#include "solver/sources/loader/load.hpp"

namespace certus::cli {

/// What `solve` says, in both forms.
struct SolveReport {
  std::string text;
  Json json = Json::object();

  void line(std::string_view name, std::string_view value);
  /// The sizes, and the tables without a key.
  void add_data(const Instance& instance);
  void add_columns(const Query& query);
  /// If LIMIT or OFFSET has cut the list, says what that does not mean.
  void add_limit(const Query& query, std::size_t listed, std::size_t total);
  void add_algorithm(Algorithm algorithm, const std::string& decided_by);
  void add_verdict_details(const Verdict& verdict);
  void add_times(double load_seconds, double total_seconds);
};

}  // namespace certus::cli
