#include "reductions/facts/fact_sink.hpp"

namespace certus {

Database collect_facts(const Query& query, const std::function<void(const FactSink&)>& produce) {
  DatabaseBuilder builder(query);
  std::vector<ElementId> row;
  produce([&](RelationId relation, std::span<const std::string_view> values) {
    row.clear();
    for (const std::string_view value : values) row.push_back(builder.element(value));
    builder.add(relation, row);
  });
  return std::move(builder).build();
}

}  // namespace certus
