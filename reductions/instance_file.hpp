#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "reductions/facts/fact_sink.hpp"

namespace certus {

enum class InstanceFormat {
  cqa,
  /// One table, for a query over one relation. The query and the comments are not stored.
  csv_file,
  /// RELATION.csv for each relation, and query.cqa with the query and the comments.
  csv_folder,
};

/// Where an instance goes.
struct InstanceTarget {
  std::string path;
  InstanceFormat format = InstanceFormat::cqa;

  /// The files that it consists of. Throws `InputError` if the format cannot hold the relations.
  [[nodiscard]] std::vector<std::string> files(const Query& query) const;
};

/// Streams the facts that `emit` spells, and returns their number. No file appears before the last
/// fact is written. Throws `InputError`, or `LimitReached` when a stop is requested.
std::uint64_t write_instance(const InstanceTarget& target, const Query& query,
                             std::span<const std::string> comments,
                             const std::function<void(const FactSink&)>& emit);

/// `query` as an instance's file holds it: without the names and numbers of its columns.
Query bound_by_position(Query query);

/// A query in the two forms in which a reduction needs it. They differ only for a union.
struct InstanceQuery {
  /// Plain atoms, or a lowered union.
  Query asked;
  /// For `write_instance`. That of a union has only its plain relations and the text of its rules,
  /// so it cannot be solved.
  Query written;

  [[nodiscard]] bool is_union() const { return written.atoms.empty(); }
};

/// Throws `InputError` if a lowered query has conditions other than equalities.
InstanceQuery instance_query(const Query& query);

}  // namespace certus
