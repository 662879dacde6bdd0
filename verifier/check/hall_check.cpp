// A repair that avoids the query keeps at most one fact of a clique, and one of each block. So it
// cannot exist if some blocks offer only facts that are excluded or lie in fewer cliques.

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "solver/sources/facts/cqa_writer.hpp"
#include "verifier/check/kinds.hpp"
#include "verifier/check/proof_check.hpp"

namespace certus {
namespace {

/// Requires sorted facts, so that those of one block are neighbours.
void check_clique(const std::vector<FactId>& facts, const StatementReader& reader, Matcher& matcher,
                  Ticker& ticker) {
  const Blocks& blocks = reader.database.blocks();
  for (const FactId a : facts) {
    const auto later = std::ranges::upper_bound(facts, blocks.facts(blocks.block_of(a)).back());
    for (const FactId b : std::span(later, facts.end())) {
      const std::array pair{a, b};
      if (matcher.is_satisfied_by(pair, ticker)) continue;
      reader.text.refuse("this is no clique: there is no solution in " + reader.describe(pair));
    }
  }
}

}  // namespace

Established check_hall(StatementReader& reader) {
  const ProofChecker proof(reader);
  CertificateReader& text = reader.text;
  const Blocks& blocks = reader.database.blocks();
  Matcher matcher(reader.query, reader.database);
  Ticker ticker(reader.budget);

  IdVector<FactId, bool> is_in_clique(blocks.fact_count());
  std::size_t clique_count = 0;
  for (std::vector<FactId> facts; text.at("clique"); text.advance(), ++clique_count) {
    facts.clear();
    for (std::size_t word = 0; word < text.words().size(); ++word) {
      facts.push_back(reader.declared_fact(word));
      is_in_clique[facts.back()] = true;
    }
    std::ranges::sort(facts);
    check_clique(facts, reader, matcher, ticker);
  }

  IdVector<BlockId, bool> is_listed(blocks.block_count());
  std::size_t block_count = 0;
  for (; text.at("blocks"); text.advance()) {
    for (std::size_t word = 0; word < text.words().size(); ++word, ++block_count) {
      const BlockId block = blocks.block_of(reader.declared_fact(word));
      if (is_listed[block]) text.refuse(format_block(reader.database, block) + " is listed twice");
      is_listed[block] = true;
      for (const FactId fact : blocks.facts(block)) {
        if (is_in_clique[fact] || proof.is_contradictory() || proof.excludes(fact)) continue;
        text.refuse(reader.describe({&fact, 1}) + " is neither excluded nor in a clique");
      }
    }
  }
  const std::string counts = fmt::format("{} blocks share {} cliques", block_count, clique_count);
  if (clique_count >= block_count) text.refuse(counts + ", which meets Hall's condition");
  return {"certain", "The query is certain: " + counts + "."};
}

}  // namespace certus
