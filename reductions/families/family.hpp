#pragma once

// The families of `certus generate`. docs/generators.md describes each.

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "certus/answer.hpp"
#include "reductions/facts/fact_sink.hpp"
#include "solver/base/budget.hpp"
#include "solver/model/cnf.hpp"

namespace certus {

/// An option that the family does not take must be left unset.
struct FamilyRequest {
  std::string family;
  /// The family's own query, if none is given. Only `hard` takes a lowered one.
  std::optional<Query> query;
  std::uint64_t size = 0;
  std::uint64_t seed = 1;

  /// `hard`: "random" (the default), "planted", "pigeonhole" or "parity".
  std::optional<std::string> formula;
  /// `chain`, and `hard` with pigeonhole or parity formulas: certain unless it says otherwise.
  std::optional<Answer> answer;
  /// `random` and `tables`.
  std::optional<std::uint64_t> domain;
  std::optional<std::uint64_t> block_size;
  /// `tables`, at most one: the share of rows, or of keys, that are in conflict.
  std::optional<double> conflicting_rows;
  std::optional<double> conflicting_keys;

  /// These bound the classifier.
  Budget budget;
  std::optional<std::uint64_t> effort;
};

/// An instance whose facts have yet to be spelled.
struct GeneratedInstance {
  /// For a union, fit only to be written: see `InstanceQuery`.
  Query query;
  /// `unknown` unless the query is Boolean and the construction fixes the answer.
  Answer expected = Answer::unknown;
  /// Emits no fact twice. The same request gives the same facts in the same order everywhere.
  std::function<void(const FactSink&)> emit;
  /// For `hard`, the formula that was reduced.
  std::optional<Cnf> formula;

  [[nodiscard]] Database database() const { return collect_facts(query, emit); }
};

struct Family {
  std::string_view name;
  std::string_view summary;
  /// What the size counts.
  std::string_view size_counts;
  std::string_view default_query;
  /// The options that it takes, as the command line spells them, each followed by a space.
  std::string_view options;
  GeneratedInstance (*make)(const Query&, const FamilyRequest&) = nullptr;
};

std::span<const Family> all_families();

/// Throws `InputError` if there is no such family, or it does not suit the query, size or options.
GeneratedInstance generate(const FamilyRequest& request);

/// Emits the facts and returns the expected answer.
Answer generate(const FamilyRequest& request, const FactSink& sink);

}  // namespace certus
