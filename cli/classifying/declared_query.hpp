#pragma once

#include "cli/query_argument.hpp"
#include "solver/query/lowering/lower.hpp"

namespace certus::cli {

/// Plain atoms as they are, unless they get types. Anything else is bound to what the flags
/// declare.
inline Query declared_query(const Statement& statement, const Arguments& arguments) {
  if (statement.plain() && !arguments.has("type") && !arguments.has("schema"))
    return *statement.plain();
  return lower(bound_question(statement, arguments)).query;
}

}  // namespace certus::cli
