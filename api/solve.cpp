#include "api/access.hpp"
#include "solver/plan/answers/answers.hpp"
#include "solver/proof/certificate.hpp"

namespace certus {

Result solve(const Problem& problem, const Options& options) {
  const Instance& instance = ProblemAccess::instance(problem);
  const Verdict verdict = solve(instance.query, instance.database, solve_options(options));
  Result result{verdict.answer, verdict.decided_by, verdict.reason};
  if (options.want_certificate && verdict.answer != Answer::unknown) {
    result.certificate = written_text([&](std::ostream& out) {
      write_certificate(out, instance.query, instance.database, verdict.evidence);
    });
  }
  return result;
}

Answers certain_answers(const Problem& problem, const Options& options) {
  const Instance& instance = ProblemAccess::instance(problem);
  const Dictionary& dictionary = instance.database.dictionary();
  const AnswerSet found =
      certain_answers(instance.query, instance.database, solve_options(options));
  Answers answers{spelled_rows(found.answers, dictionary),
                  spelled_rows(found.undecided, dictionary)};
  if (found.evidence) {
    answers.certificate = written_text([&](std::ostream& out) {
      write_answers_certificate(out, instance.query, instance.database, found.answers,
                                found.undecided, *found.evidence);
    });
  }
  return answers;
}

Answers possible_answers(const Problem& problem, const Options& options) {
  const Instance& instance = ProblemAccess::instance(problem);
  const AnswerSet found =
      possible_answers(instance.query, instance.database, solve_options(options).budget);
  Answers answers{spelled_rows(found.answers, instance.database.dictionary())};
  if (options.want_certificate) {
    answers.certificate = written_text([&](std::ostream& out) {
      write_possible_certificate(out, instance.query, instance.database, found.answers);
    });
  }
  return answers;
}

}  // namespace certus
