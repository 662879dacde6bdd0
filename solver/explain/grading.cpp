#include "solver/explain/grading.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "solver/conflicts/unfold.hpp"
#include "solver/explain/answer_rules.hpp"
#include "solver/plan/answers/answers.hpp"
#include "solver/query/answers/answer_format.hpp"

namespace certus {
namespace {

IdVector<CandidateId, Answer> decide_all(const Query& query, const Database& database,
                                         const Candidates& candidates, SolveOptions options) {
  // One hard answer must not take the time that the shares of all others need.
  if (const auto deadline = options.budget.deadline) {
    options.budget.deadline = *deadline - (*deadline - Clock::now()) / 4;
  }
  if (query.is_boolean()) return {solve(query, database, options).answer};
  return decide_candidates(query, database, candidates, options);
}

Grading sorted_grading(Grading grading, const Query& query, const Database& database) {
  if (query.is_boolean()) return grading;
  const auto order = answer_order(grading.answers, query, grading.spelling(database));
  const Tuples answers = std::exchange(grading.answers, {grading.answers.width});
  const std::vector<Grade> grades = std::exchange(grading.grades, {});
  grading.answers.cells.reserve(answers.cells.size());
  grading.grades.reserve(grades.size());
  for (const std::uint32_t i : order) {
    grading.answers.add(answers[i]);
    grading.grades.push_back(grades[i]);
  }
  return grading;
}

}  // namespace

std::string_view to_text(Standing standing) {
  constexpr std::array names{"certain", "doubtful", "impossible", "unknown"};
  return names[static_cast<std::size_t>(standing)];
}

std::size_t Grading::count(Standing standing) const {
  return static_cast<std::size_t>(std::ranges::count(grades, standing, &Grade::standing));
}

std::vector<std::uint32_t> listed_order(const Grading& grading, const Query& query,
                                        const Database& database) {
  const auto keys = query.question ? query.question->order : std::vector<SortKey>();
  const auto order =
      sorted_rows(grading.answers, grading.spelling(database), result_columns(query), keys);
  const auto listed = within_limit(query, order);
  return {listed.begin(), listed.end()};
}

Grading grade_answers(const Query& query, const Database& database, const RowCounts& counts,
                      const SolveOptions& options, const ShareOptions& share_options) {
  const Budget& budget = options.budget;
  const Candidates candidates = query.is_boolean()
                                    ? as_candidates(find_conflicts(query, database, budget))
                                    : find_candidates(query, database, budget);
  const auto answers = decide_all(query, database, candidates, options);
  // Only two atoms of one relation can ask for two facts of one block.
  std::optional<Unfolder> unfolder;
  if (!query.is_self_join_free()) unfolder.emplace(candidates.conflicts);
  Ticker ticker(budget);
  const auto is_possible = [&](NodeId goal) {
    return !unfolder ||
           unfolder->for_each_set(goal, SIZE_MAX, ticker, [](auto) { return false; }).stopped;
  };

  Grading grading{{candidates.width}, candidates.computed};
  grading.candidate_count = candidates.count;
  std::vector<CandidateId> doubtful;
  for (const CandidateId candidate : candidates.ids()) {
    const Answer answer = answers[candidate];
    if (answer != Answer::certain && !is_possible(candidates.node(candidate))) continue;
    grading.answers.add(candidates.values(candidate));
    Grade& grade = grading.grades.emplace_back();
    if (answer == Answer::certain) grade = {Standing::certain, {1}};
    if (answer == Answer::not_certain) {
      grade.standing = Standing::doubtful;
      doubtful.push_back(candidate);
    }
  }
  unfolder.reset();
  Shares found = find_shares(candidates, counts, doubtful, share_options, budget);
  auto share = found.shares.begin();
  for (Grade& grade : grading.grades) {
    if (grade.standing == Standing::doubtful) grade.share = *share++;
  }
  grading.stakes = std::move(found.stakes);
  return sorted_grading(std::move(grading), query, database);
}

}  // namespace certus
