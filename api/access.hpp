#pragma once

// What the files that implement the public headers share.

#include <sstream>

#include "certus/certus.hpp"
#include "solver/model/tuples.hpp"
#include "solver/plan/solve.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/sources/loader/load.hpp"

namespace certus {

struct Problem::Contents : Instance {};

struct ProblemAccess {
  static Problem wrap(Instance instance) {
    return Problem(std::make_shared<Problem::Contents>(Problem::Contents{std::move(instance)}));
  }
  static const Instance& instance(const Problem& problem) { return *problem.contents_; }
};

inline std::optional<Query> optional_query(std::string_view text) {
  return text.empty() ? std::nullopt : std::optional(parse_query(text));
}

inline std::optional<Statement> optional_statement(std::string_view text) {
  return text.empty() ? std::nullopt : std::optional(Statement::parse(text));
}

/// Throws `InputError` for an option that makes no sense.
LoadOptions load_options(const ReadOptions& options);

inline SolveOptions solve_options(const Options& options) {
  SolveOptions inner{
      .algorithm = options.algorithm, .k = options.k, .want_evidence = options.want_certificate};
  if (options.timeout_seconds) inner.budget = inner.budget.within(*options.timeout_seconds);
  if (options.memory_bytes) inner.budget.memory_bytes = *options.memory_bytes;
  return inner;
}

template <class Write>
std::string written_text(const Write& write) {
  std::ostringstream out;
  write(out);
  return std::move(out).str();
}

}  // namespace certus
