#pragma once

// Builds the formula itself, from the certificate's claims about the data, so that a valid proof
// of another formula is of no use. Every clause that it admits is true of each repair (that avoids
// the query, if that is Boolean), when a fact means that the repair keeps it, and a helper what
// rule_check.hpp says.

#include <vector>

#include "verifier/check/core/answer_search.hpp"
#include "verifier/check/core/statement_reader.hpp"
#include "verifier/check/core/unit_propagation.hpp"
#include "verifier/check/rule_check.hpp"

namespace certus {

class ProofChecker {
 public:
  /// Reads facts, rules and lemmas, up to the first other statement.
  explicit ProofChecker(StatementReader& reader);

  [[nodiscard]] bool is_contradictory() const { return clauses_.is_contradictory(); }
  /// Whether the proof shows that no repair that avoids the query keeps this declared fact.
  [[nodiscard]] bool excludes(FactId fact) const {
    return clauses_.holds(-reader_.number_of(fact));
  }
  /// The answers whose helpers the proof makes true.
  [[nodiscard]] ValueSet proven_answers() const;
  [[nodiscard]] std::size_t block_count() const { return block_count_; }
  [[nodiscard]] std::size_t lemma_count() const { return lemma_count_; }

 private:
  void add_blocks();
  void read_rule(bool has_head);
  void read_lemma();

  StatementReader& reader_;
  CertificateReader& text_;
  RuleChecker rules_;
  ClauseChecker clauses_;
  Literal fact_count_ = 0;
  std::vector<Literal> body_;
  std::vector<Literal> clause_;
  std::size_t block_count_ = 0;
  std::size_t lemma_count_ = 0;
};

}  // namespace certus
