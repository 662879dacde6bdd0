#include "solver/rewriting/rewrite.hpp"

#include "solver/query/sql/schema_reader.hpp"

namespace certus {

Rewriting rewrite(std::string_view query, const RewriteOptions& options) {
  Schema schema;
  if (!options.schema.empty()) read_schema(options.schema, "schema", schema);
  for (const std::string& key : options.keys) schema.add_key(key);
  for (const std::string& type : options.types) schema.add_type(type);
  return rewrite(Statement::parse(query), schema, options.dialect, options.want_bounds);
}

}  // namespace certus
