#include "solver/proof/certificate.hpp"

#include "solver/proof/statement_writer.hpp"

namespace certus {
namespace {

void write_proof(std::ostream& out, const Query& query, const Database& database,
                 const Proof& proof) {
  StatementWriter writer(out, proof.hall.blocks.empty() ? "refutation" : "hall", query, database);
  writer.proof(proof);
  writer.finish();
}

void write_derivation(std::ostream& out, const Query& query, const Database& database,
                      const Derivation& derivation, std::span<const BlockId> blocks) {
  StatementWriter writer(out, "derivation", query, database);
  writer.statement("k").number(
      static_cast<std::int64_t>(std::min<std::size_t>(derivation.k, INT64_MAX)));
  writer.declare(blocks);
  for (const StepId step : derivation.sets.ids()) {
    StatementText& statement = writer.statement("set");
    for (const FactId fact : derivation.sets[step]) statement.number(writer.number(fact));
    if (derivation.blocks[step] == no_id<BlockId>) continue;
    statement.text("block").number(writer.number(derivation.blocks[step])).text("from");
    for (const StepId premise : derivation.premises[step]) statement.number(raw(premise) + 1);
  }
  writer.finish();
}

}  // namespace

void write_repair_certificate(std::ostream& out, const Query& query, const Database& database,
                              const Repair& repair) {
  StatementWriter writer(out, "repair", query, database);
  writer.facts(repair);
  writer.finish();
}

void write_certificate(std::ostream& out, const Query& query, const Database& database,
                       const Evidence& evidence) {
  if (const auto* repair = std::get_if<Repair>(&evidence)) {
    write_repair_certificate(out, query, database, *repair);
  } else if (const auto* proof = std::get_if<Proof>(&evidence)) {
    write_proof(out, query, database, *proof);
  } else {
    write_derivation(out, query, database, std::get<Derivation>(evidence),
                     blocks_of_evidence(evidence, database.blocks()));
  }
}

void write_answers_certificate(std::ostream& out, const Query& query, const Database& database,
                               const Tuples& answers, const Tuples& undecided,
                               const AnswersEvidence& evidence) {
  StatementWriter writer(out, "answers", query, database);
  const Dictionary* computed = evidence.computed.get();
  writer.proof(evidence.proof);
  for (std::size_t i = 0; i < answers.count; ++i) writer.values("answer", answers[i], computed);
  for (std::size_t i = 0; i < undecided.count; ++i)
    writer.values("undecided", undecided[i], computed);
  const Repair& first = evidence.repairs.front();
  for (const Repair& repair : evidence.repairs) {
    writer.statement("repair");
    std::vector<FactId> changes;
    for (const BlockId block : repair.ids()) {
      if (&repair == &first || repair[block] != first[block]) changes.push_back(repair[block]);
    }
    writer.facts(changes);
  }
  for (const CounterexampleId id : evidence.changes.ids()) {
    writer.values("refuted", evidence.refuted[raw(id)], computed);
    writer.facts(evidence.changes[id]);
  }
  writer.finish();
}

void write_possible_certificate(std::ostream& out, const Query& query, const Database& database,
                                const Tuples& answers, const Dictionary* computed) {
  StatementWriter writer(out, "possible", query, database);
  for (std::size_t i = 0; i < answers.count; ++i) writer.values("answer", answers[i], computed);
  writer.finish();
}

}  // namespace certus
