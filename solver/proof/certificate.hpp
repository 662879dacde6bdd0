#pragma once

#include <ostream>

#include "solver/model/database.hpp"
#include "solver/proof/answers_evidence.hpp"

namespace certus {

/// Writes the kind "repair", "refutation", "hall" or "derivation". Requires some evidence.
void write_certificate(std::ostream& out, const Query& query, const Database& database,
                       const Evidence& evidence);

void write_repair_certificate(std::ostream& out, const Query& query, const Database& database,
                              const Repair& repair);

void write_answers_certificate(std::ostream& out, const Query& query, const Database& database,
                               const Tuples& answers, const Tuples& undecided,
                               const AnswersEvidence& evidence);

/// Lists the possible answers; the checker's own join confirms them. `computed` is that of the
/// `AnswerSet`.
void write_possible_certificate(std::ostream& out, const Query& query, const Database& database,
                                const Tuples& answers, const Dictionary* computed = nullptr);

}  // namespace certus
