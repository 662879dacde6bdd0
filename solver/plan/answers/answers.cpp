#include "solver/plan/answers/answers.hpp"

#include "solver/base/stage.hpp"
#include "solver/conflicts/rows/ordering.hpp"
#include "solver/conflicts/unfold.hpp"
#include "solver/model/question.hpp"
#include "solver/plan/answers/decisions.hpp"

namespace certus {
namespace {

void sort_tuples(Tuples& tuples, const Query& query, const Dictionary& dictionary) {
  const std::vector<std::uint32_t> order = answer_order(tuples, query, dictionary);
  std::vector<ElementId> cells(tuples.cells.size());
  in_runs(tuples.count, [&](std::size_t begin, std::size_t end) {
    ElementId* next = cells.data() + begin * tuples.width;
    for (std::size_t row = begin; row < end; ++row) {
      for (const ElementId value : tuples[order[row]]) *next++ = value;
    }
  });
  tuples.cells = std::move(cells);
}

AnswerSet sorted_answers(AnswerSet set, const Query& query, const Database& database) {
  Stage stage("sorting");
  stage.note("{} answers", set.answers.count);
  sort_tuples(set.answers, query, set.spelling(database));
  sort_tuples(set.undecided, query, set.spelling(database));
  return set;
}

/// The other algorithms are there to be compared, and a proof needs every rule.
SiftedCandidates candidates_for(const Query& query, const Database& database,
                                const SolveOptions& options) {
  if (options.algorithm == Algorithm::automatic && !options.want_evidence) {
    return sift_candidates(query, database, Goal::certain, options.budget);
  }
  SiftedCandidates all{{query.head.size()}, find_candidates(query, database, options.budget)};
  all.count = all.open.count;
  return all;
}

}  // namespace

std::vector<std::uint32_t> answer_order(const Tuples& tuples, const Query& query,
                                        const Dictionary& dictionary) {
  const std::vector<Type> types =
      query.question ? query.question->output_types : std::vector<Type>(tuples.width);
  return sorted_rows({tuples.cells.data(), tuples.width, tuples.count}, types, dictionary,
                     query.question ? Nulls::last : Nulls::first);
}

AnswerSet certain_answers(const Query& query, const Database& database,
                          const SolveOptions& options) {
  if (query.is_boolean()) throw InputError("a Boolean query has a verdict, not answers");
  require_applicable(query, options);
  auto [accepted, open, count] = candidates_for(query, database, options);
  Decisions decisions = decide_each(query, database, open, options);
  AnswerSet result{.answers = std::move(accepted),
                   .undecided = {open.width},
                   .candidate_count = count,
                   .decided_by = std::move(decisions.decided_by),
                   .reason = std::move(decisions.reason),
                   .limit_reached = decisions.limit_reached,
                   .evidence = std::move(decisions.evidence),
                   .computed = open.computed};
  for (const CandidateId candidate : open.ids()) {
    const Answer answer = decisions.answers[candidate];
    if (answer == Answer::not_certain) continue;
    (answer == Answer::certain ? result.answers : result.undecided).add(open.values(candidate));
  }
  if (result.evidence) result.evidence->computed = open.computed;
  open = {};
  return sorted_answers(std::move(result), query, database);
}

AnswerSet possible_answers(const Query& query, const Database& database, const Budget& budget) {
  refuse_aggregates(query);
  auto [accepted, open, count] = sift_candidates(query, database, Goal::possible, budget);
  AnswerSet result{.answers = std::move(accepted),
                   .undecided = {open.width},
                   .candidate_count = count,
                   .computed = open.computed};
  // What is left may ask for two facts of one block.
  const Unfolder unfolder(open.conflicts);
  Ticker ticker(budget);
  for (const CandidateId id : open.ids()) {
    if (unfolder.for_each_set(open.node(id), SIZE_MAX, ticker, [](auto) { return false; })
            .stopped) {
      result.answers.add(open.values(id));
    }
  }
  if (query.is_boolean()) result.candidate_count = result.answers.count;
  return sorted_answers(std::move(result), query, database);
}

IdVector<CandidateId, Answer> decide_candidates(const Query& query, const Database& database,
                                                const Candidates& candidates,
                                                const SolveOptions& options) {
  SolveOptions without_evidence = options;
  without_evidence.want_evidence = false;
  return decide_each(query, database, candidates, without_evidence).answers;
}

}  // namespace certus
