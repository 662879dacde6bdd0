#include "api/access.hpp"
#include "solver/plan/answers/answers.hpp"
#include "solver/proof/certificate.hpp"
#include "solver/query/answers/answer_format.hpp"

namespace certus {
namespace {

std::vector<Answers::Row> printed_rows(const Query& query, const Tuples& tuples,
                                       const Dictionary& dictionary) {
  std::vector<Answers::Row> rows(tuples.count);
  for (std::size_t i = 0; i < tuples.count; ++i) {
    for (std::size_t column = 0; column < tuples.width; ++column) {
      rows[i].push_back(answer_text(query, column, tuples[i][column], dictionary));
    }
  }
  return rows;
}

Answers printed_answers(const Instance& instance, const AnswerSet& found) {
  const Query& query = instance.query;
  const Dictionary& dictionary = found.spelling(instance.database);
  return {printed_rows(query, listed_answers(query, found.answers, dictionary), dictionary),
          printed_rows(query, found.undecided, dictionary)};
}

const Instance& without_aggregates(const Problem& problem) {
  const Instance& instance = ProblemAccess::instance(problem);
  if (instance.query.question && instance.query.question->has_aggregates()) {
    throw InputError("the answer to an aggregate is a range; see certus/ranges.hpp");
  }
  return instance;
}

}  // namespace

Result solve(const Problem& problem, const Options& options) {
  const Instance& instance = without_aggregates(problem);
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
  const Instance& instance = without_aggregates(problem);
  const AnswerSet found =
      certain_answers(instance.query, instance.database, solve_options(options));
  Answers answers = printed_answers(instance, found);
  if (found.evidence) {
    answers.certificate = written_text([&](std::ostream& out) {
      write_answers_certificate(out, instance.query, instance.database, found.answers,
                                found.undecided, *found.evidence);
    });
  }
  return answers;
}

Answers possible_answers(const Problem& problem, const Options& options) {
  const Instance& instance = without_aggregates(problem);
  const AnswerSet found =
      possible_answers(instance.query, instance.database, solve_options(options).budget);
  Answers answers = printed_answers(instance, found);
  if (options.want_certificate) {
    answers.certificate = written_text([&](std::ostream& out) {
      write_possible_certificate(out, instance.query, instance.database, found.answers,
                                 found.computed.get());
    });
  }
  return answers;
}

}  // namespace certus
