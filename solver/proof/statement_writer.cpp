#include "solver/proof/statement_writer.hpp"

#include <algorithm>

namespace certus {
namespace {

void add_elements(StatementText& text, std::span<const ElementId> elements,
                  const Dictionary& dictionary) {
  for (const ElementId element : elements) {
    if (element == null_element) {
      text.null();
    } else {
      text.text(dictionary.text(element));
    }
  }
}

}  // namespace

StatementWriter::StatementWriter(std::ostream& out, std::string_view kind, const Query& query,
                                 const Database& database)
    : writer_(out, kind, query), query_(query), database_(database) {}

void StatementWriter::values(std::string_view keyword, std::span<const ElementId> values,
                             const Dictionary* computed) {
  add_elements(writer_.statement(keyword), values,
               computed != nullptr ? *computed : database_.dictionary());
}

void StatementWriter::facts(std::span<const FactId> facts) {
  writer_.statements(facts.size(), [&](StatementText& text, std::size_t first, std::size_t end) {
    constexpr std::size_t ahead = 8;
    for (std::size_t i = first; i < end; ++i) {
      for (const ElementId element : database_.values(facts[std::min(i + ahead, end - 1)])) {
        database_.dictionary().prefetch_word(element);
      }
      text.statement("fact").text(query_.relations[database_.relation_of(facts[i])].name);
      add_elements(text, database_.values(facts[i]), database_.dictionary());
    }
  });
}

void StatementWriter::declare(std::span<const BlockId> blocks) {
  numbers_.resize(database_.fact_count());
  std::vector<FactId> members;
  members.reserve(database_.fact_count());
  for (const BlockId block : blocks) {
    for (const FactId member : database_.blocks().facts(block)) {
      members.push_back(member);
      numbers_[node_of(member)] = ++declared_;
    }
  }
  facts(members);
}

void StatementWriter::rules(std::span<const NodeId> rules) {
  const std::size_t width = query_.atoms.size() + 1;
  for (; !rules.empty(); rules = rules.subspan(width)) {
    const NodeId head = rules[0];
    StatementText& text = writer_.statement(head == query_holds ? "solution" : "helper");
    if (head != query_holds) {
      numbers_.resize(std::max<std::size_t>(numbers_.size(), raw(head) + 1));
      if (numbers_[head] == 0) numbers_[head] = ++declared_;
      text.number(numbers_[head]);
    }
    for (const NodeId node : rules.subspan(1, width - 1)) {
      text.number(node == no_node ? 0 : numbers_.at(raw(node)));
    }
  }
}

void StatementWriter::lemmas(const Lemmas& lemmas) {
  const auto spell = [&](StatementText& text, std::size_t first, std::size_t end) {
    for (const ClauseId clause : IdRange<ClauseId>(first, end)) {
      text.statement(lemmas.is_deletion[raw(clause)] ? "forget" : "lemma");
      for (const Literal literal : lemmas.clauses[clause]) {
        const Literal variable = numbers_.at(raw(node_of_literal(literal)));
        text.number(literal < 0 ? -variable : variable);
      }
    }
  };
  writer_.statements(lemmas.clauses.size(), spell);
}

void StatementWriter::violation(const HallViolation& hall) {
  const auto spell_cliques = [&](StatementText& text, std::size_t first, std::size_t end) {
    for (const CliqueId clique : IdRange<CliqueId>(first, end)) {
      text.statement("clique");
      for (const FactId fact : hall.cliques[clique]) text.number(number(fact));
    }
  };
  writer_.statements(hall.cliques.size(), spell_cliques);
  const auto spell_blocks = [&](StatementText& text, std::size_t first, std::size_t end) {
    constexpr std::size_t blocks_per_line = 16;
    for (std::size_t i = first; i < end; ++i) {
      if ((i - first) % blocks_per_line == 0) text.statement("blocks");
      text.number(number(hall.blocks[i]));
    }
  };
  writer_.statements(hall.blocks.size(), spell_blocks);
}

void StatementWriter::proof(const Proof& proof) {
  declare(proof.blocks);
  rules(proof.rules);
  lemmas(proof.lemmas);
  violation(proof.hall);
}

}  // namespace certus
