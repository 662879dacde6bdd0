#pragma once

// What the sources that are databases share: views, and names.

#include <span>
#include <string>

#include "solver/sources/source.hpp"

namespace certus {

struct ViewDefinition {
  std::string name;
  std::string sql;
};

/// A view that drops one row of a block makes its other rows look undisputed.
/// Warns if `view`, or one of `all` that it mentions at any depth, has a clause that can drop rows.
/// It goes by the words alone, so that it serves every dialect, and errs towards a warning.
void warn_if_view_filters(const ViewDefinition& view, std::span<const ViewDefinition> all,
                          const std::string& place, const ReadContext& context);

/// What messages call a table of a database. Unlike an excerpt, it tells all tables apart.
std::string table_place(const std::string& database, std::string_view table);

}  // namespace certus
