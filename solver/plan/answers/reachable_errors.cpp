#include "solver/plan/answers/reachable_errors.hpp"

#include <string>

#include "solver/base/stage.hpp"
#include "solver/plan/answers/answers.hpp"

namespace certus {

void raise_reachable_errors(const Instance& instance, const Budget& budget) {
  const HiddenStages hidden;
  for (const Instance& probe : instance.error_probes) {
    const AnswerSet messages = possible_answers(probe.query, probe.database, budget);
    if (messages.answers.count == 0) continue;
    throw InputError(std::string(messages.spelling(probe.database).text(messages.answers[0][0])));
  }
}

}  // namespace certus
