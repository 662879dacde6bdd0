#include "solver/explain/reports/block_rows.hpp"

#include <algorithm>
#include <map>

#include "solver/base/assert.hpp"
#include "solver/base/stage.hpp"
#include "solver/explain/reports/key_rows.hpp"

namespace certus {
namespace {

Place place_of(const Origins& origins, RowId row) {
  const RowPlace place = origins.place(row);
  return {std::string(place.file), place.line, place.is_line};
}

const Origins::Relation& table_of(const Instance& instance, BlockId block) {
  const Database& database = instance.database;
  return instance.origins->relation(database.relation_of(database.blocks().facts(block).front()));
}

KeyRows without_versions(const Origins::Relation& table, std::span<const std::size_t> columns) {
  KeyRows key{table.table_name, {}, table.key_columns.size()};
  for (const std::size_t column : columns) key.columns.push_back(table.column_names[column]);
  return key;
}

void find_differing_columns(KeyRows& key) {
  for (std::size_t column = key.key_length; column < key.columns.size(); ++column) {
    const auto differs = [&](const Version& version) {
      return version.values[column] != key.versions.front().values[column];
    };
    if (std::ranges::any_of(key.versions, differs)) key.differing.push_back(column);
  }
}

}  // namespace

std::vector<BlockRows> read_blocks(const Instance& instance, std::span<const BlockId> blocks,
                                   const Budget& budget) {
  if (blocks.empty()) return {};
  Stage stage("reading rows");
  const Origins& origins = *instance.origins;
  std::vector<RowId> ids;
  for (const BlockId block : blocks) {
    for (const FactId fact : instance.database.blocks().facts(block)) {
      ids.insert(ids.end(), origins.rows(fact).begin(), origins.rows(fact).end());
    }
  }
  stage.note("{} rows", ids.size());
  std::ranges::sort(ids);
  const std::vector<ShownRow> rows = origins.read_rows(ids, budget);

  std::vector<BlockRows> result;
  result.reserve(blocks.size());
  for (const BlockId block : blocks) {
    const Origins::Relation& table = table_of(instance, block);
    BlockRows& shown = result.emplace_back(BlockRows{without_versions(table, table.read_columns)});
    for (const FactId fact : instance.database.blocks().facts(block)) {
      std::map<ShownRow, std::size_t> versions;
      for (const RowId id : origins.rows(fact)) {
        const ShownRow& row =
            rows[static_cast<std::size_t>(std::ranges::lower_bound(ids, id) - ids.begin())];
        ShownRow values;
        for (const std::size_t column : table.read_columns) values.push_back(row[column]);
        const auto [entry, is_new] = versions.emplace(values, shown.facts.size());
        if (is_new) {
          shown.key.versions.push_back({std::move(values), {}});
          shown.facts.push_back(fact);
        }
        shown.key.versions[entry->second].places.push_back(place_of(origins, id));
      }
    }
    find_differing_columns(shown.key);
  }
  return result;
}

GroundsRows::GroundsRows(const Instance& instance, std::span<const Grounds> all)
    : blocks_(instance.database.blocks()) {
  for (const Grounds& grounds : all) {
    for (const auto* blocks : {&grounds.forcing.blocks, &grounds.named}) {
      mentioned_.insert(mentioned_.end(), blocks->begin(), blocks->end());
    }
    for (const Choices* choices : {&grounds.losing, &grounds.keeping}) {
      for (const FactId fact : choices->facts) mentioned_.push_back(blocks_.block_of(fact));
    }
  }
  std::ranges::sort(mentioned_);
  mentioned_.erase(std::unique(mentioned_.begin(), mentioned_.end()), mentioned_.end());
  rows_ = read_blocks(instance, mentioned_, {});
}

const BlockRows& GroundsRows::of(BlockId block) const {
  const auto place = std::ranges::lower_bound(mentioned_, block);
  CERTUS_ASSERT(place != mentioned_.end() && *place == block);
  return rows_[static_cast<std::size_t>(place - mentioned_.begin())];
}

KeyRows GroundsRows::of(FactId fact) const {
  const auto& [key, facts] = of(blocks_.block_of(fact));
  const auto [first, last] = std::equal_range(facts.begin(), facts.end(), fact);
  const auto versions = key.versions.begin();
  return {key.table,
          key.columns,
          key.key_length,
          key.differing,
          {versions + (first - facts.begin()), versions + (last - facts.begin())}};
}

KeyRows block_key(const Instance& instance, BlockId block) {
  const Database& database = instance.database;
  const Origins::Relation& table = table_of(instance, block);
  KeyRows key = without_versions(table, table.key_columns);
  Version& all = key.versions.emplace_back();
  const auto facts = database.blocks().facts(block);
  for (const ElementId element : database.values(facts.front()).first(key.key_length)) {
    all.values.emplace_back(database.dictionary().text(element));
  }
  const Origins& origins = *instance.origins;
  for (const FactId fact : facts) {
    for (const RowId id : origins.rows(fact)) all.places.push_back(place_of(origins, id));
  }
  all.places = all_places(key);
  return key;
}

}  // namespace certus
