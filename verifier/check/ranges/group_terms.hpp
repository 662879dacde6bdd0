#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "verifier/check/ranges/bound_check.hpp"

namespace certus::range_check {

/// A canonical spelling; none for NULL.
using MaybeText = std::optional<std::string>;

struct AggregateTerms {
  /// Of a count or a sum.
  DecimalTerms sum;
  /// Of MIN and MAX: when some row has each value.
  std::map<std::string, Condition> values;
};

struct GroupTerms {
  /// When the group has a row.
  Condition presence;
  std::vector<AggregateTerms> aggregates;
};

/// The groups that some repair has, by the checker's own join. Without GROUP BY there is just one.
std::map<std::vector<MaybeText>, GroupTerms> find_group_terms(const StatementReader& reader);

}  // namespace certus::range_check
