#pragma once

#include "certus/rewrite.hpp"
#include "solver/query/schema/schema.hpp"
#include "solver/query/statement.hpp"

namespace certus {

Rewriting rewrite(const Statement& statement, const Schema& schema, SqlDialect dialect,
                  bool want_bounds);

}  // namespace certus
