// Each branch is joined by itself, but the matches of all branches are merged by their outputs. So
// an answer has one helper, whose rules may come from several branches, and a union is never
// decided part by part.

#include "solver/conflicts/join.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

#include "solver/base/assert.hpp"
#include "solver/base/ranked_bits.hpp"
#include "solver/base/stage.hpp"
#include "solver/conflicts/branch_join.hpp"
#include "solver/conflicts/join_groups.hpp"
#include "solver/query/expressions/evaluate.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

bool is_plain_output(const Expression& output) { return output.op == Operator::variable; }

void select_outputs(BranchMatches& found, const Branch& branch) {
  Variables wanted;
  for (const Expression& output : branch.outputs) wanted.push_back(to_id<VariableId>(output.index));
  if (wanted == found.columns) return;
  const std::vector<std::size_t> columns = columns_of(wanted, found.columns);
  const RowView rows = found.matches.view();
  std::vector<ElementId> cells(rows.count * columns.size());
  in_runs(rows.count, [&](std::size_t begin, std::size_t end) {
    ElementId* next = cells.data() + begin * columns.size();
    for (std::size_t row = begin; row < end; ++row) {
      for (const std::size_t column : columns) *next++ = rows[row][column];
    }
  });
  found.matches.cells = std::move(cells);
  found.matches.width = columns.size();
}

/// Evaluates the outputs once for each distinct row, and drops the matches on which they fail.
void compute_outputs(BranchMatches& found, const Branch& branch, const Query& query,
                     const Dictionary& source, Dictionary& computed, const Budget& budget) {
  Matches& matches = found.matches;
  std::vector<std::size_t> columns(matches.width);
  std::iota(columns.begin(), columns.end(), 0);
  const TupleIndex distinct(matches.view(), columns, source.size(), budget);
  IdVector<VariableId, ElementId> values(query.variables.size());
  const Inputs inputs = element_inputs(values, source);
  const auto compute = [&](const Expression& output) {
    if (is_plain_output(output)) {
      const ElementId element = values[to_id<VariableId>(output.index)];
      return element == null_element ? element : computed.intern(source.text(element));
    }
    const Value value = evaluate(output, inputs);
    return is_null(value) ? null_element : computed.intern(canonical_text(value));
  };
  const std::size_t width = branch.outputs.size();
  std::vector<ElementId> results(distinct.size() * width);
  IdVector<GroupId, bool> has_failed(distinct.size());
  Ticker ticker(budget);
  for (const GroupId group : has_failed.ids()) {
    ticker.tick();
    const ElementId* row = matches.view()[distinct.first_row(group)];
    for (const std::size_t column : columns) values[found.columns[column]] = row[column];
    try {
      std::ranges::transform(branch.outputs, results.data() + raw(group) * width, compute);
    } catch (const EvaluationError&) {
      has_failed[group] = found.met_error = true;
    }
  }
  matches.width = width;
  matches.cells.resize(matches.rules.size() * width);
  for (std::size_t row = 0; row < matches.rules.size(); ++row) {
    std::copy_n(results.data() + raw(distinct.groups()[row]) * width, width,
                matches.cells.data() + row * width);
  }
  matches.keep_if([&](std::size_t row) { return !has_failed[distinct.groups()[row]]; });
}

/// The matches of all branches, with the outputs as columns.
Matches join_branches(const Query& query, const Database& database, std::optional<Goal> goal,
                      Candidates& candidates, const Budget& budget) {
  const std::vector<Branch> branches = branches_of(query);
  const bool computes = !std::ranges::all_of(branches, [](const Branch& branch) {
    return std::ranges::all_of(branch.outputs, is_plain_output);
  });
  const auto computed = computes ? std::make_shared<Dictionary>() : nullptr;
  std::vector<Matches> pieces;
  bool met_error = false;
  for (const Branch& branch : branches) {
    budget.report("joining");
    BranchMatches found = join_branch(query, branch, database, goal, candidates, budget);
    if (computed) {
      compute_outputs(found, branch, query, database.dictionary(), *computed, budget);
    } else {
      select_outputs(found, branch);
    }
    met_error = met_error || found.met_error;
    pieces.push_back(std::move(found.matches));
  }
  // The reference join raises the error if the rest of the query reaches it.
  if (met_error) for_each_solution(query, database, budget, [](auto, auto) {});
  candidates.computed = computed;
  return concatenate(std::move(pieces));
}

/// Whether all rules for a helper come before the first that uses it.
bool is_in_order(const Conflicts& conflicts) {
  IdVector<NodeId, bool> is_used(conflicts.node_count);
  return std::ranges::all_of(conflicts.rules, [&](const Rule& rule) {
    is_used[rule.first] = true;
    if (rule.second != no_node) is_used[rule.second] = true;
    return !conflicts.is_fact(rule.head) && !is_used[rule.head];
  });
}

SiftedCandidates join_query(const Query& query, const Database& database, std::optional<Goal> goal,
                            const Budget& budget) {
  const std::size_t width = query.head.size();
  SiftedCandidates result{{width}, {{database.shared_blocks(), database.fact_count()}, 0, width}};
  Candidates& open = result.open;
  // Most facts that are not settled get about one rule.
  const std::size_t surplus = database.fact_count() - database.blocks().block_count();
  open.conflicts.rules.reserve(goal ? std::min(2 * surplus, database.fact_count())
                                    : database.fact_count());
  const Matches matches = join_branches(query, database, goal, open, budget);

  Stage stage("candidates");
  std::vector<std::size_t> columns(width);
  std::iota(columns.begin(), columns.end(), 0);
  const TupleIndex index(matches.view(), columns, open.spelling(database).size(), budget);
  const std::vector<GroupId>& groups = index.groups();
  IdVector<GroupId, NodeId> nodes(index.size(), NodeId{});
  for (std::size_t row = 0; row < groups.size(); ++row) {
    if (is_settled(matches.rules[row].first)) nodes[groups[row]] = matches.rules[row].first;
  }
  Conflicts& conflicts = open.conflicts;
  for (const GroupId group : nodes.ids()) {
    const std::span values(matches.view()[index.first_row(group)], width);
    if (nodes[group] == always) result.accepted.add(values);
    if (is_settled(nodes[group])) continue;
    nodes[group] = to_id<NodeId>(conflicts.node_count + open.count++);
    for (const ElementId value : values) open.cells.push_back(value);
  }
  check_node_count(conflicts.node_count += open.count);
  if (!goal) conflicts.rules.reserve(conflicts.rules.size() + groups.size());
  for (std::size_t row = 0; row < groups.size(); ++row) {
    if (is_settled(nodes[groups[row]])) continue;
    conflicts.rules.emplace_back(matches.rules[row]).head = nodes[groups[row]];
  }
  CERTUS_ASSERT(is_in_order(conflicts));
  result.count = index.size();
  stage.note("{} in all, {} accepted, {} open, {} rules", result.count, result.accepted.count,
             open.count, conflicts.rules.size());
  return result;
}

/// Keeps just the rules that lead to a candidate and the blocks that those mention, so that no
/// later step takes time or memory in proportion to the data. With as many rules, that is no gain.
void drop_unused(Candidates& candidates) {
  CERTUS_ASSERT(candidates.covering.empty());
  Conflicts& conflicts = candidates.conflicts;
  const Blocks& blocks = *conflicts.blocks;
  RankedBits used(conflicts.node_count);
  for (const CandidateId id : candidates.ids()) used.mark_if(true, raw(candidates.node(id)));
  for (auto rule = conflicts.rules.rbegin(); rule != conflicts.rules.rend(); ++rule) {
    if (!used.is_marked(raw(rule->head))) continue;
    used.mark_if(true, raw(rule->first));
    if (rule->second != no_node) used.mark_if(true, raw(rule->second));
  }
  auto kept_blocks = std::make_shared<Blocks>();
  for (std::size_t fact = 0; fact < blocks.fact_count(); ++fact) {
    if (!used.is_marked(fact)) continue;
    const auto members = blocks.facts(blocks.block_of(to_id<FactId>(fact)));
    for (const FactId member : members) used.mark_if(true, raw(member));
    kept_blocks->add(members.size());
    fact = raw(members.back());
  }
  conflicts.node_count = used.count_marks();
  std::erase_if(conflicts.rules, [&](const Rule& rule) { return !used.is_marked(raw(rule.head)); });
  in_runs(conflicts.rules.size(), [&](std::size_t begin, std::size_t end) {
    for (Rule& rule : std::span(conflicts.rules.data() + begin, end - begin)) {
      for (NodeId* node : {&rule.head, &rule.first, &rule.second}) {
        if (*node != no_node) *node = NodeId{used.rank(raw(*node))};
      }
    }
  });
  conflicts.blocks = std::move(kept_blocks);
}

Conflicts with_dense_helpers(Conflicts conflicts) {
  const std::size_t fact_count = conflicts.blocks->fact_count();
  std::vector<NodeId> renamed(conflicts.node_count - fact_count, no_node);
  conflicts.node_count = fact_count;
  for (Rule& rule : conflicts.rules) {
    for (NodeId* node : {&rule.head, &rule.first}) {
      if (*node == no_node || conflicts.is_fact(*node)) continue;
      NodeId& name = renamed[raw(*node) - fact_count];
      if (name == no_node) name = to_id<NodeId>(conflicts.node_count++);
      *node = name;
    }
  }
  return conflicts;
}

}  // namespace

Conflicts find_conflicts(const Query& query, const Database& database, const Budget& budget) {
  if (!is_plain_pair(query)) return as_boolean(find_candidates(query, database, budget));
  return with_dense_helpers(all_conflicts(group_facts(query, database, budget)));
}

Candidates find_candidates(const Query& query, const Database& database, const Budget& budget) {
  return join_query(query, database, std::nullopt, budget).open;
}

SiftedCandidates sift_candidates(const Query& query, const Database& database, Goal goal,
                                 const Budget& budget) {
  SiftedCandidates sifted = join_query(query, database, goal, budget);
  if (2 * sifted.open.conflicts.rules.size() < database.fact_count()) drop_unused(sifted.open);
  return sifted;
}

Conflicts as_boolean(Candidates candidates) {
  CERTUS_ASSERT(candidates.count <= 1);
  Conflicts conflicts = std::move(candidates.conflicts);
  conflicts.node_count -= candidates.count;
  for (Rule& rule : conflicts.rules) {
    if (raw(rule.head) == conflicts.node_count) rule.head = query_holds;
  }
  return conflicts;
}

}  // namespace certus
