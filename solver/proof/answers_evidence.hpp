#pragma once

#include <memory>
#include <vector>

#include "solver/model/dictionary.hpp"
#include "solver/model/tuples.hpp"
#include "solver/proof/evidence.hpp"

namespace certus {

enum class CounterexampleId : std::uint32_t {};

/// Shows that some answers are certain, and that no others are.
struct AnswersEvidence {
  /// Makes the helper of each certain answer true.
  Proof proof;
  /// Every other candidate is missing from one of these, or is in `refuted`. There is at least one.
  std::vector<Repair> repairs;
  Tuples refuted;
  /// For each of `refuted`, the changes to the first repair after which it is no answer.
  Jagged<CounterexampleId, FactId> changes;
  /// Spells the answers if the database's dictionary does not.
  std::shared_ptr<const Dictionary> computed;
};

}  // namespace certus
