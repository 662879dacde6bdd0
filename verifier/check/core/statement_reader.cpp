#include "verifier/check/core/statement_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/sources/facts/cqa_writer.hpp"

namespace certus {
namespace {

std::string_view bytes_of(std::span<const ElementId> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

}  // namespace

StatementReader::StatementReader(CertificateReader& reader, const Query& about,
                                 const Database& data, const Budget& limits,
                                 std::span<const std::uint32_t> counts)
    : text(reader),
      query(about),
      database(data),
      budget(limits),
      row_counts(counts),
      texts(data.dictionary()),
      facts_(about.relations.size()),
      numbers_(data.fact_count()) {
  Ticker ticker(budget);
  for (const RelationId relation : query.relations.ids()) {
    facts_[relation].reserve(database.facts(relation).size());
    for (const FactId fact : database.facts(relation)) {
      ticker.tick();
      facts_[relation].emplace(bytes_of(database.values(fact)), fact);
    }
  }
}

Values StatementReader::values_from(std::size_t first_word) const {
  Values values;
  for (const auto& word : std::span(text.words()).subspan(first_word)) {
    const auto element = word.is_null ? null_element : database.dictionary().find(word.text);
    if (!element) {
      text.refuse(fmt::format(
          "the data has no value '{:.60}', with the flags that it was read with", word.text));
    }
    values.push_back(*element);
  }
  return values;
}

Values StatementReader::answer() {
  if (text.words().size() != query.head.size()) {
    text.refuse(fmt::format("an answer of this query has {} values", query.head.size()));
  }
  if (!query.as_union) return values_from(0);
  Values values;
  for (const auto& word : text.words()) {
    values.push_back(word.is_null ? null_element : texts.intern(word.text));
  }
  return values;
}

FactId StatementReader::current_fact() {
  const std::string_view name = text.words().empty() ? "" : text.words()[0].text;
  const auto relation = std::ranges::find(query.relations, name, &Signature::name);
  if (text.words().empty() || relation == query.relations.end()) {
    text.refuse(fmt::format("the query has no relation '{:.60}'", name));
  }
  const auto& facts = facts_[to_id<RelationId>(relation - query.relations.begin())];
  const auto found = facts.find(bytes_of(values_from(1)));
  if (found == facts.end()) text.refuse("the data does not have this fact");
  return found->second;
}

std::vector<FactId> StatementReader::read_facts() {
  std::vector<FactId> facts;
  for (Ticker ticker(budget); text.at("fact"); text.advance()) {
    ticker.tick();
    facts.push_back(current_fact());
  }
  return facts;
}

void StatementReader::read_declarations() {
  declared_ = read_facts();
  std::int32_t number = 0;
  for (const FactId& fact : declared_) {
    if (numbers_[fact] != 0) text.refuse(describe({&fact, 1}) + " is listed twice");
    numbers_[fact] = ++number;
  }
  const Blocks& blocks = database.blocks();
  for (const BlockId block : blocks.ids()) {
    const auto facts = blocks.facts(block);
    const auto is_declared = [&](FactId fact) { return numbers_[fact] != 0; };
    const auto missing = std::find_if_not(facts.begin(), facts.end(), is_declared);
    if (missing != facts.end() && std::any_of(facts.begin(), facts.end(), is_declared)) {
      text.refuse(format_fact(database, *missing) +
                  " is in the data, but missing from its block here");
    }
  }
}

Repair StatementReader::read_repair() {
  Repair repair(database.blocks().block_count(), no_id<FactId>);
  for (; text.at("fact"); text.advance()) {
    const FactId fact = current_fact();
    const BlockId block = database.blocks().block_of(fact);
    if (repair[block] != no_id<FactId>) {
      text.refuse("a repair keeps only one fact of the block " + format_block(database, block));
    }
    repair[block] = fact;
  }
  for (const BlockId block : repair.ids()) {
    if (repair[block] != no_id<FactId>) continue;
    text.refuse("the repair keeps no fact of the block " + format_block(database, block));
  }
  return repair;
}

FactId StatementReader::declared_fact(std::size_t word) const {
  return declared_[text.number(word, 1, static_cast<std::int64_t>(declared_.size())) - 1];
}

std::string StatementReader::describe(std::span<const FactId> facts) const {
  std::string listed;
  for (const FactId fact : facts)
    listed += (listed.empty() ? "" : ", ") + format_fact(database, fact);
  return listed;
}

std::string StatementReader::describe(const Values& answer) const {
  std::string listed;
  for (const ElementId value : answer) {
    if (!listed.empty()) listed += ", ";
    listed += value == null_element ? "NULL" : fmt::format("'{:.60}'", texts.text(value));
  }
  return "(" + listed + ")";
}

}  // namespace certus
