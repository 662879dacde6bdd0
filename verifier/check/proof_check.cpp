#include "verifier/check/proof_check.hpp"

#include <fmt/core.h>

namespace certus {

ProofChecker::ProofChecker(StatementReader& reader)
    : reader_(reader), text_(reader.text), rules_(reader), clauses_(reader.budget) {
  reader.read_declarations();
  add_blocks();
  for (Ticker ticker(reader.budget);; text_.advance()) {
    ticker.tick();
    if (text_.at("helper") || text_.at("solution")) {
      read_rule(text_.at("helper"));
    } else if (text_.at("lemma") || text_.at("forget")) {
      read_lemma();
    } else {
      return;
    }
  }
}

void ProofChecker::add_blocks() {
  for (std::size_t i = 0; i < reader_.declared().size(); ++i) fact_count_ = clauses_.add_variable();
  const Blocks& blocks = reader_.database.blocks();
  for (const FactId declared : reader_.declared()) {
    const auto facts = blocks.facts(blocks.block_of(declared));
    if (declared != facts.front()) continue;
    clause_.clear();
    for (const FactId fact : facts) clause_.push_back(reader_.number_of(fact));
    clauses_.add_axiom(clause_);
    ++block_count_;
  }
}

void ProofChecker::read_rule(bool has_head) {
  const std::size_t first_word = has_head ? 1 : 0;
  const std::size_t atom_count = reader_.query.atoms.size();
  if (text_.words().size() != first_word + atom_count) {
    text_.refuse(fmt::format("a rule needs a number for each of the query's {} atoms", atom_count));
  }
  body_.clear();
  clause_.clear();
  for (std::size_t word = first_word; word < text_.words().size(); ++word) {
    body_.push_back(static_cast<Literal>(text_.number(word, 0, clauses_.variable_count())));
    if (body_.back() != 0) clause_.push_back(-body_.back());
  }
  rules_.match_body(body_);
  if (has_head) {
    const auto head =
        static_cast<Literal>(text_.number(0, fact_count_ + 1, clauses_.variable_count() + 1));
    if (head > clauses_.variable_count()) clauses_.add_variable();
    rules_.imply(head);
    clause_.push_back(head);
  } else if (!reader_.query.is_boolean()) {
    text_.refuse("only a Boolean query may forbid its solutions");
  } else if (!rules_.is_solution()) {
    text_.refuse("a solution must satisfy every atom");
  }
  clauses_.add_axiom(clause_);
}

void ProofChecker::read_lemma() {
  clause_.clear();
  const Literal largest = clauses_.variable_count();
  for (std::size_t word = 0; word < text_.words().size(); ++word) {
    clause_.push_back(static_cast<Literal>(text_.number(word, -largest, largest)));
    if (clause_.back() == 0) text_.refuse("0 is not a literal");
  }
  if (text_.at("forget")) return clauses_.forget_lemma(clause_);
  if (!clauses_.add_lemma(clause_)) text_.refuse("the lemma does not follow by unit propagation");
  if (++lemma_count_ % 1024 == 0) reader_.budget.report("checking lemmas", lemma_count_);
}

ValueSet ProofChecker::proven_answers() const {
  ValueSet answers;
  for (Literal helper = fact_count_ + 1; helper <= clauses_.variable_count(); ++helper) {
    const Values* answer = rules_.answer_of(helper);
    if (answer != nullptr && clauses_.holds(helper)) answers.insert(*answer);
  }
  return answers;
}

}  // namespace certus
