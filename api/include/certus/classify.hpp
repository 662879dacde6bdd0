#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace certus {

/// The flags of `certus classify`.
struct ClassifyOptions {
  std::optional<double> timeout_seconds{};
  /// Bounds the steps of the search for a fork gadget. The default takes under a second.
  std::optional<std::uint64_t> effort{};
  /// Each letter in an atom is a variable, as in `R(xu|xy)`.
  bool single_letters = false;
  /// For SQL, as in `ReadOptions`: "orders=id", "orders.zip=text", and CREATE TABLE statements.
  std::vector<std::string> keys{};
  std::vector<std::string> types{};
  std::string schema{};
};

/// The fields of `certus classify --json`, and its files.
struct QueryReport {
  std::string complexity;
  std::string query_class;
  std::string reason;
  /// A fork gadget or a nice tripath, for the queries that have one.
  std::string certificate;
  /// Its picture, for Graphviz and for LaTeX.
  std::string dot;
  std::string tikz;
  /// Doubts about how the query was read.
  std::vector<std::string> warnings;
};

/// Takes atoms or SQL.
QueryReport classify(std::string_view query, std::optional<double> timeout_seconds = std::nullopt);
QueryReport classify_with(std::string_view query, const ClassifyOptions& options);

}  // namespace certus
