// The largest atom is scanned and the others are looked up, first those that a key leads to, since
// they cannot multiply the rows by more than a block's size.
//
// Where a look-up does find many rows, the pairs would be quadratic. But facts in no conflict that
// agree on all that the query reads behave alike in every repair, so one of them stands for all.
// Under EXISTS such a fact also makes its like that are in conflict needless as witnesses.

#include "solver/ranges/rows/join_steps.hpp"

#include <algorithm>
#include <tuple>

#include "solver/base/assert.hpp"
#include "solver/conflicts/rows/atom_rows.hpp"
#include "solver/model/question.hpp"

namespace certus {
namespace {

/// Merging pays once a row shares its join values with this many, on average.
constexpr std::size_t crowded_group = 4;

using VariableFlags = IdVector<VariableId, bool>;

VariableFlags variables_read(const Query& query, const Branch& branch) {
  const auto occurrences = query.occurrence_counts();
  VariableFlags is_read(occurrences.size());
  for (const VariableId variable : occurrences.ids()) is_read[variable] = occurrences[variable] > 1;
  const auto mark = [&](const Expression& input) {
    is_read[to_id<VariableId>(input.index)] = true;
  };
  for (const Expression& output : branch.outputs) for_each_input(output, mark);
  for (const Expression& condition : branch.conditions) for_each_input(condition, mark);
  for (const Comparison& comparison : branch.comparisons) {
    is_read[comparison.left] = is_read[comparison.right] = true;
  }
  return is_read;
}

/// The positions at which the atom has one of these variables.
std::vector<std::size_t> positions_of(const Atom& atom, const VariableFlags& wanted) {
  std::vector<std::size_t> positions;
  for (std::size_t i = 0; i < atom.terms.size(); ++i) {
    const auto* variable = std::get_if<VariableId>(&atom.terms[i]);
    if (variable != nullptr && wanted[*variable]) positions.push_back(i);
  }
  return positions;
}

JoinStep scan_atom(const Instance& instance, std::size_t atom, bool multiplies) {
  const RelationId relation = instance.query.atoms[atom].relation;
  const AtomRows matching(instance.query, atom, instance.database);
  const RowView view = matching.view();
  JoinStep step{.atom = atom,
                .multiplies = multiplies,
                .cells = view.cells,
                .arity = view.stride,
                .key_length = instance.query.relations[relation].key_length,
                .first_fact = raw(instance.database.facts(relation).front())};
  step.rows.resize(view.count);
  for (std::size_t i = 0; i < view.count; ++i) {
    step.rows[i] = static_cast<std::uint32_t>(view.position(i));
  }
  return step;
}

void merge_alike(JoinStep& step, const Instance& instance, const VariableFlags& is_read,
                 const Budget& budget) {
  const Blocks& blocks = instance.database.blocks();
  const Atom& atom = instance.query.atoms[step.atom];
  const TupleIndex alike(step.view(), positions_of(atom, is_read),
                         instance.database.dictionary().size(), budget);
  const auto fact_at = [&](std::size_t i) { return FactId{step.first_fact + step.rows[i]}; };
  const auto is_sure = [&](std::size_t i) {
    return blocks.facts(blocks.block_of(fact_at(i))).size() == 1;
  };
  constexpr std::uint32_t none = UINT32_MAX;
  IdVector<GroupId, std::uint32_t> leaders(alike.size(), none);
  std::vector<StepRowCounts> counts(instance.database.facts(atom.relation).size(), {0, 0});
  for (std::size_t i = 0; i < step.rows.size(); ++i) {
    std::uint32_t& leader = leaders[alike.groups()[i]];
    if (leader == none && is_sure(i)) leader = step.rows[i];
    const StepRowCounts own = step.counts(fact_at(i), instance);
    StepRowCounts& total = counts[is_sure(i) ? leader : step.rows[i]];
    total.in_repair += own.in_repair;
    total.as_is += own.as_is;
  }
  std::vector<std::uint32_t> kept;
  for (std::size_t i = 0; i < step.rows.size(); ++i) {
    const std::uint32_t leader = leaders[alike.groups()[i]];
    if (leader == step.rows[i] || leader == none || (step.multiplies && !is_sure(i))) {
      kept.push_back(step.rows[i]);
    }
  }
  step.rows = std::move(kept);
  step.merged_counts = std::move(counts);
}

void index_rows(JoinStep& step, const Instance& instance, const Budget& budget) {
  const auto variables = variables_by_position(instance.query.atoms[step.atom]);
  const TupleIndex& index = step.index.emplace(step.view(), columns_of(step.shared, variables),
                                               instance.database.dictionary().size(), budget);
  step.matches = Jagged<GroupId, FactId>::gather(index.size(), [&](const auto& emit) {
    for (std::size_t i = 0; i < step.rows.size(); ++i) {
      emit(index.groups()[i], FactId{step.first_fact + step.rows[i]});
    }
  });
}

bool is_crowded(const JoinStep& step) {
  std::size_t pairs = 0;
  for (const GroupId group : step.matches.ids()) {
    pairs += step.matches[group].size() * step.matches[group].size();
  }
  return pairs > 0 && pairs >= crowded_group * step.rows.size();
}

void put_in_order(std::vector<JoinStep>& steps, const Query& query) {
  VariableFlags is_bound(query.variables.size());
  const auto cost = [&](const JoinStep& step) {
    const auto bound = positions_of(query.atoms[step.atom], is_bound);
    const auto in_key = std::ranges::lower_bound(bound, step.key_length) - bound.begin();
    return std::tuple(bound.empty(), static_cast<std::size_t>(in_key) < step.key_length,
                      step.rows.size());
  };
  for (auto next = steps.begin(); next != steps.end(); ++next) {
    const auto is_better = [&](const JoinStep& a, const JoinStep& b) {
      return next == steps.begin() ? a.rows.size() > b.rows.size() : cost(a) < cost(b);
    };
    const auto best = std::min_element(next, steps.end(), is_better);
    if (best != next) std::iter_swap(next, best);
    const auto variables = variables_by_position(query.atoms[next->atom]);
    for (const std::size_t position : positions_of(query.atoms[next->atom], is_bound)) {
      next->shared.push_back(variables[position]);
    }
    for (const VariableId variable : variables) {
      if (variable != no_id<VariableId>) is_bound[variable] = true;
    }
  }
}

}  // namespace

StepRowCounts JoinStep::counts(FactId fact, const Instance& instance) const {
  if (!merged_counts.empty()) return merged_counts[raw(fact) - first_fact];
  const std::uint32_t count = instance.row_counts[fact];
  if (count == 1) return {};
  const Query& query = instance.query;
  const Table& table = query.question->tables[TableId{raw(query.atoms[atom].relation)}];
  const bool all_stay =
      table.is_trusted() || std::count(values(fact), values(fact) + key_length, null_element) > 0;
  return {all_stay ? count : 1, count};
}

std::vector<JoinStep> plan_join_steps(const Instance& instance, const Branch& branch,
                                      AtomSet multiplying, const Budget& budget) {
  CERTUS_ASSERT(instance.row_counts.size() == instance.database.fact_count());
  std::vector<JoinStep> steps;
  for (std::size_t atom = 0; atom < instance.query.atoms.size(); ++atom) {
    if ((branch.atoms >> atom & 1) == 0) continue;
    steps.push_back(scan_atom(instance, atom, (multiplying >> atom & 1) != 0));
  }
  put_in_order(steps, instance.query);

  const VariableFlags is_read = variables_read(instance.query, branch);
  bool fans_out = false;
  for (JoinStep& step : std::span(steps).subspan(1)) {
    index_rows(step, instance, budget);
    if (!is_crowded(step)) continue;
    fans_out = true;
    merge_alike(step, instance, is_read, budget);
    index_rows(step, instance, budget);
  }
  if (fans_out) merge_alike(steps.front(), instance, is_read, budget);
  return steps;
}

}  // namespace certus
