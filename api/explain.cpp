#include "certus/explain.hpp"

#include <algorithm>

#include "api/access.hpp"
#include "solver/explain/answer_rules.hpp"
#include "solver/explain/reports/answers_page.hpp"
#include "solver/explain/reports/block_rows.hpp"
#include "solver/explain/reports/conflicts_page.hpp"
#include "solver/query/answers/answer_format.hpp"

namespace certus {
namespace {

const Instance& instance_to_explain(const Problem& problem) {
  const Instance& instance = ProblemAccess::instance(problem);
  if (!instance.origins) {
    throw InputError(
        "shares and explanations need a problem loaded with ReadOptions::keep_origins");
  }
  if (instance.query.question && instance.query.question->has_aggregates()) {
    throw InputError("an aggregate has ranges, not shares or explanations");
  }
  return instance;
}

}  // namespace

std::vector<KeyRows> find_conflicting_keys(const std::vector<std::string>& sources,
                                           const ReadOptions& options,
                                           const std::vector<std::string>& columns) {
  const KeyViolations violations = find_key_violations(sources, columns, load_options(options));
  std::vector<KeyRows> keys;
  for (const TableViolations& table : violations.tables) {
    for (const ViolationId id : table.rows.ids()) keys.push_back(key_rows(table, id));
  }
  return keys;
}

AllAnswers all_answers(const Problem& problem, const Options& options,
                       const ShareOptions& share_options, std::size_t top) {
  const Instance& instance = instance_to_explain(problem);
  const Grading grading = grade_answers(instance.query, instance.database, row_counts(instance),
                                        solve_options(options), share_options);
  const Dictionary& spelling = grading.spelling(instance.database);
  AllAnswers all;
  for (const std::uint32_t i : listed_order(grading, instance.query, instance.database)) {
    Answers::Row values;
    for (const ElementId element : grading.answers[i]) {
      values.push_back(answer_text(instance.query, values.size(), element, spelling));
    }
    all.answers.push_back({std::move(values), grading.grades[i].standing, grading.grades[i].share});
  }
  std::vector<BlockId> blocks(std::min(top, grading.stakes.size()));
  for (std::size_t i = 0; i < blocks.size(); ++i) blocks[i] = grading.stakes[i].block;
  for (BlockRows& rows : read_blocks(instance, blocks, {})) {
    const Stake& stake = grading.stakes[all.fix_first.size()];
    all.fix_first.push_back({std::move(rows.key), stake});
  }
  return all;
}

Explanation explain(const Problem& problem, const Answers::Row& answer, const Options& options,
                    const ShareOptions& share_options) {
  const Instance& instance = instance_to_explain(problem);
  const SpelledAnswer canonical = canonical_answer(instance.query, answer);
  SolveOptions solving = solve_options(options);
  solving.want_evidence = true;
  const RowCounts counts = row_counts(instance);
  const GroundsRequest request{instance.query, instance.database, counts, share_options,
                               solving.budget};
  const Grounds grounds =
      instance.query.is_boolean()
          ? grounds_of_verdict(request, solve(instance.query, instance.database, solving))
          : grounds_of_answers(request, {&canonical, 1}).front();

  const GroundsRows rows(instance, {&grounds, 1});
  Explanation result{grounds.standing, grounds.reason, grounds.share};
  for (const BlockId block : grounds.forcing.blocks) result.forcing.push_back(rows.of(block).key);
  for (const FactId fact : grounds.losing.facts) result.losing.push_back(rows.of(fact));
  for (const FactId fact : grounds.keeping.facts) result.keeping.push_back(rows.of(fact));
  for (const BlockId block : grounds.named) result.closest.push_back(rows.of(block).key);
  result.is_minimal = grounds.is_minimal();
  return result;
}

std::string conflicts_report(const std::vector<std::string>& sources, const ReadOptions& options,
                             const std::vector<std::string>& columns) {
  return conflicts_page(find_key_violations(sources, columns, load_options(options)));
}

std::string answers_report(const Problem& problem, const Options& options,
                           const ShareOptions& share_options) {
  const Instance& instance = instance_to_explain(problem);
  const Grading grading = grade_answers(instance.query, instance.database, row_counts(instance),
                                        solve_options(options), share_options);
  return answers_page(instance, grading, keys_on_a_page, {});
}

}  // namespace certus
