#include "solver/explain/grounds.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/base/stage.hpp"
#include "solver/base/words.hpp"
#include "solver/explain/answer_rules.hpp"
#include "solver/explain/named_blocks.hpp"
#include "solver/explain/shares/shares.hpp"
#include "solver/plan/answers/lineage.hpp"
#include "solver/query/answers/answer_format.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

Grounds certain_grounds(ForcingBlocks forcing) {
  return {.standing = Standing::certain, .share = {1}, .forcing = std::move(forcing)};
}

/// For a problem that `repair` avoids. `conflicts` are its rules.
Grounds uncertain_grounds(const BooleanProblem& problem, const Conflicts& conflicts,
                          const RowCounts& counts, const Repair& repair,
                          const GroundsRequest& request) {
  auto keeping = keeping_choices(problem, conflicts, request.budget);
  const Candidates whole = as_candidates(conflicts);
  if (!keeping) return {.standing = Standing::impossible, .is_in_unrepaired_data = whole.count > 0};
  const CandidateId only{0};
  const Shares found =
      find_shares(whole, counts, {&only, 1}, request.share_options, request.budget);
  return {.standing = Standing::doubtful,
          .share = found.shares.front(),
          .losing = losing_choices(conflicts, repair, request.budget),
          .keeping = std::move(*keeping)};
}

/// A lineage may be as large as the join, so its blocks are first cut down to the proof's.
ForcingBlocks forcing_blocks_of(const LineageProblem& problem, const Evidence& evidence,
                                const Budget& budget) {
  const std::vector<BlockId> used = blocks_of_evidence(evidence, problem.blocks());
  const Conflicts core = problem.conflicts(facts_of(problem.blocks(), used), budget);
  const std::vector<BlockId> all(core.blocks->ids().begin(), core.blocks->ids().end());
  ForcingBlocks forcing = minimal_forcing_blocks(LineageProblem(core), all, budget);
  for (BlockId& block : forcing.blocks) block = used[raw(block)];
  return forcing;
}

Grounds grounds_of_lineage(const Subproblem& lineage, const GroundsRequest& request) {
  const LineageProblem problem(lineage.conflicts);
  const Blocks& blocks = problem.blocks();
  const std::vector<FactId> facts(blocks.facts().begin(), blocks.facts().end());
  const Verdict verdict = problem.decide(facts, request.budget);
  RowCounts counts;
  for (const FactId fact : facts) counts.push_back(request.counts[lineage.origin(fact)]);
  Grounds grounds =
      verdict.answer == Answer::certain
          ? certain_grounds(forcing_blocks_of(problem, verdict.evidence, request.budget))
          : uncertain_grounds(problem, lineage.conflicts, counts,
                              std::get<Repair>(verdict.evidence), request);
  for (BlockId& block : grounds.forcing.blocks) {
    block = request.database.blocks().block_of(lineage.origin(blocks.facts(block).front()));
  }
  for (Choices* choices : {&grounds.losing, &grounds.keeping}) {
    for (FactId& fact : choices->facts) fact = lineage.origin(fact);
  }
  return grounds;
}

Grounds grounds_of_answer(const SpelledAnswer& answer, const Candidates& candidates,
                          LineageBuilder& builder, const GroundsRequest& request) {
  const Dictionary& dictionary = candidates.spelling(request.database);
  std::vector<ElementId> values;
  for (const auto& text : answer) {
    values.push_back(text ? dictionary.find(*text).value_or(no_id<ElementId>) : null_element);
  }
  const auto ids = candidates.ids();
  const auto found = std::find_if(ids.begin(), ids.end(), [&](CandidateId candidate) {
    return std::ranges::equal(candidates.values(candidate), values);
  });
  Grounds grounds = found == ids.end()
                        ? Grounds{Standing::impossible}
                        : grounds_of_lineage(builder.build(candidates.node(*found)).part, request);
  if (grounds.standing == Standing::impossible) {
    grounds.named = named_blocks(request.query, request.database, values);
  }
  return grounds;
}

}  // namespace

SpelledAnswer canonical_answer(const Query& query, SpelledAnswer written) {
  const std::vector<ResultColumn> columns = result_columns(query);
  if (written.size() != columns.size()) {
    throw InputError(
        fmt::format("an answer has {}, not {}", counted(columns.size(), "value"), written.size()));
  }
  for (std::size_t i = 0; i < written.size(); ++i) {
    if (!written[i]) continue;
    auto canonical = canonical_answer_text(query, i, *written[i]);
    if (!canonical) {
      throw InputError(fmt::format("'{}' is no value of {}, whose type is {}", *written[i],
                                   columns[i].name, type_name({columns[i].type.kind})));
    }
    written[i] = std::move(canonical);
  }
  return written;
}

Grounds grounds_of_verdict(const GroundsRequest& request, const Verdict& verdict) {
  if (verdict.answer == Answer::unknown) return {.reason = verdict.reason};
  const Stage stage("explaining");
  const auto& [query, database, counts, share_options, budget] = request;
  try {
    if (verdict.answer == Answer::certain) {
      return certain_grounds(minimal_forcing_blocks(query, database, verdict.evidence, budget));
    }
    Grounds grounds =
        uncertain_grounds(QueryProblem(query, database), find_conflicts(query, database, budget),
                          counts, std::get<Repair>(verdict.evidence), request);
    if (grounds.standing == Standing::impossible) grounds.named = named_blocks(query, database, {});
    return grounds;
  } catch (const LimitReached& limit) {
    return {.reason = limit.what()};
  }
}

std::vector<Grounds> grounds_of_answers(const GroundsRequest& request,
                                        std::span<const SpelledAnswer> answers) {
  if (answers.empty()) return {};
  const Stage stage("explaining");
  std::vector<Grounds> all;
  try {
    const Candidates candidates = find_candidates(request.query, request.database, request.budget);
    LineageBuilder builder(candidates.conflicts, nullptr);
    for (const SpelledAnswer& answer : answers) {
      all.push_back(grounds_of_answer(answer, candidates, builder, request));
    }
  } catch (const LimitReached& limit) {
    all.resize(answers.size(), {.reason = limit.what()});
  }
  return all;
}

}  // namespace certus
