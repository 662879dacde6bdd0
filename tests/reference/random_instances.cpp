#include "tests/reference/random_instances.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "solver/proof/certificate.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/sources/facts/cqa_writer.hpp"
#include "verifier/check/certificate_check.hpp"

namespace certus::test {

Query random_conjunctive_query(Random& random, bool with_head) {
  std::vector<std::pair<std::size_t, std::size_t>> signatures(random.between(1, 3));
  for (auto& [arity, key_length] : signatures) {
    arity = random.between(1, 3);
    key_length = random.chance(0.7) ? std::max<std::size_t>(1, arity - 1) : random.below(arity + 1);
  }
  const std::size_t variable_count = random.between(2, 5);
  std::vector<std::string> used;
  std::string body;
  for (std::size_t atoms = random.chance(0.4) ? 2 : random.between(1, 4); atoms > 0; --atoms) {
    const std::size_t relation = random.below(signatures.size());
    const auto [arity, key_length] = signatures[relation];
    body += fmt::format("{}R{}(", body.empty() ? "" : ", ", relation);
    for (std::size_t i = 0; i < arity; ++i) {
      body += i == key_length ? " | " : i == 0 ? "" : ",";
      if (!used.empty() && random.chance(0.08)) {
        body += fmt::format("'{}'", random.below(2));
      } else {
        body += used.emplace_back(fmt::format("v{}", random.below(variable_count)));
      }
    }
    body += key_length == arity ? " |)" : ")";
  }
  if (!with_head) return parse_query(body);
  std::string head = random.pick(used);
  if (random.chance(0.3)) head += "," + random.pick(used);
  return parse_query(fmt::format("q({}) :- {}", head, body));
}

Database random_valuations(const Query& query, const DatabaseShape& shape, Random& random) {
  DatabaseBuilder builder(query);
  IdVector<VariableId, ElementId> values(query.variables.size());
  for (std::size_t i = 0; i < shape.valuations; ++i) {
    for (ElementId& value : values)
      value = builder.element(std::to_string(random.below(shape.domain)));
    for (const Atom& atom : query.atoms) {
      std::vector<ElementId> row;
      for (const Term& term : atom.terms) {
        const auto* variable = std::get_if<VariableId>(&term);
        row.push_back(variable != nullptr ? values[*variable]
                                          : builder.element(std::get<Constant>(term).text));
        if (random.chance(0.05)) row.back() = random.pick(std::span(values));
        if (random.chance(shape.null_share)) row.back() = null_element;
      }
      builder.add(atom.relation, row);
    }
  }
  const Database all = std::move(builder).build();
  std::vector<BlockId> blocks(all.blocks().ids().begin(), all.blocks().ids().end());
  std::erase_if(blocks, [&](BlockId b) {
    return !shape.keeps_single_facts && all.blocks().facts(b).size() == 1;
  });
  random.shuffle(blocks);
  blocks.resize(std::min(blocks.size(), shape.most_blocks));
  std::vector<FactId> kept;
  for (const BlockId block : blocks) {
    const auto facts = all.blocks().facts(block);
    const std::size_t size =
        std::min<std::size_t>(facts.size(), random.between(2, shape.largest_block));
    for (std::size_t i = 0; i < size; ++i) kept.push_back(facts[i]);
  }
  std::ranges::sort(kept);
  return all.subset(kept);
}

Instance random_constraint_problem(Random& random, std::size_t blocks_per_side,
                                   std::size_t values) {
  std::string text = "q() :- R(x | y), S(z | y).\n";
  for (const char* relation : {"R", "S"}) {
    for (std::size_t block = 0; block < blocks_per_side; ++block) {
      std::vector<std::size_t> offered(values);
      for (std::size_t value = 0; value < values; ++value) offered[value] = value;
      random.shuffle(offered);
      offered.resize(random.chance(0.5) ? 2 : 3);
      for (const std::size_t value : offered)
        text += fmt::format("{}(b{} | {}).\n", relation, block, value);
    }
  }
  return parse_instance(text);
}

std::string instance_text(const Query& query, const Database& database) {
  std::ostringstream text;
  write_cqa(text, query, database);
  return std::move(text).str();
}

std::string checked_claim(const Query& query, const Database& database, const Verdict& verdict) {
  std::ostringstream text;
  write_certificate(text, query, database, verdict.evidence);
  return check_certificate(text.view(), query, database).claim;
}

}  // namespace certus::test
