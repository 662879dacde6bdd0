// The family `random`. Uniformly random facts hardly ever join, and one-fact blocks settle most
// instances at once. So the facts come from valuations of the query, and lone facts are dropped.

#include <algorithm>
#include <memory>

#include "reductions/facts/variable_sets.hpp"
#include "reductions/families/makers.hpp"
#include "solver/base/random.hpp"

namespace certus {
namespace {

/// The least domain, from 3 on, at which the widest key has no more than three facts a block.
std::uint64_t default_domain(const Query& query, std::uint64_t valuations) {
  std::size_t widest_key = 1;
  for (const Signature& relation : query.relations) {
    widest_key = std::max(widest_key, relation.key_length);
  }
  const std::uint64_t blocks = valuations * query.atoms.size() / (3 * query.relations.size());
  for (std::uint64_t domain = 3;; ++domain) {
    std::uint64_t keys = 1;
    for (std::size_t i = 0; i < widest_key && keys < blocks; ++i) keys *= domain;
    if (keys >= blocks) return domain;
  }
}

/// Variables range over the query's constants too, or a constant would join nothing else.
Database valuation_facts(const Query& query, std::uint64_t valuations, std::uint64_t domain,
                         Random random) {
  const std::vector<std::string> constants = constants_of(query);
  DatabaseBuilder builder(query);
  IdVector<VariableId, ElementId> valuation(query.variables.size());
  std::vector<ElementId> row;
  for (std::uint64_t i = 0; i < valuations; ++i) {
    for (ElementId& value : valuation) {
      const std::uint64_t drawn = random.below(domain + constants.size());
      value = builder.element(drawn < domain ? "a" + std::to_string(drawn + 1)
                                             : constants[drawn - domain]);
    }
    for (const Atom& atom : query.atoms) {
      row.clear();
      for (const Term& term : atom.terms) {
        const auto* constant = std::get_if<Constant>(&term);
        row.push_back(constant != nullptr ? builder.element(constant->text)
                                          : valuation[std::get<VariableId>(term)]);
      }
      builder.add(atom.relation, row);
    }
  }
  return std::move(builder).build();
}

/// A relation with no conflict at all, such as one that is all key, keeps its lone facts.
void emit_cut_blocks(const Database& database, std::size_t block_size, Random random,
                     const FactSink& sink) {
  const Blocks& blocks = database.blocks();
  IdVector<RelationId, bool> has_conflict(database.signatures().size());
  for (const BlockId block : blocks.ids()) {
    const auto facts = blocks.facts(block);
    if (facts.size() > 1) has_conflict[database.relation_of(facts.front())] = true;
  }
  std::vector<std::string_view> texts;
  for (const BlockId block : blocks.ids()) {
    const auto facts = blocks.facts(block);
    const RelationId relation = database.relation_of(facts.front());
    if (facts.size() == 1 && has_conflict[relation]) continue;
    const auto kept = std::min<std::size_t>(facts.size(), random.between(2, block_size));
    for (std::size_t i = 0; i < kept; ++i) {
      texts.clear();
      for (const ElementId value : database.values(facts[i])) {
        texts.push_back(database.dictionary().text(value));
      }
      sink(relation, texts);
    }
  }
}

}  // namespace

GeneratedInstance make_random(const Query& query, const FamilyRequest& request) {
  const std::uint64_t valuations = size_between(request, 0, 50'000'000);
  const std::uint64_t domain = request.domain ? *request.domain : default_domain(query, valuations);
  const std::uint64_t block_size = request.block_size.value_or(3);
  if (domain == 0 || block_size < 2) {
    throw InputError("the family random needs --domain 1 and --block-size 2 or more");
  }
  const Random random(request.seed);
  const auto database =
      std::make_shared<Database>(valuation_facts(query, valuations, domain, random));
  return {query, Answer::unknown, [=](const FactSink& sink) {
            emit_cut_blocks(*database, block_size, random.split(0), sink);
          }};
}

}  // namespace certus
