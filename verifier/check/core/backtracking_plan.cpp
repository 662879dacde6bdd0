// The search starts at the atom with the most output variables, and goes on with the neighbour that
// offers the fewest facts for one binding, as far as the counts of values tell.

#include "verifier/check/core/backtracking_plan.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace certus {
namespace {

class LevelPlanner {
 public:
  LevelPlanner(Matcher& matcher, const QueryBranch& branch, Ticker& ticker)
      : matcher_(matcher),
        query_(matcher.query()),
        database_(matcher.database()),
        branch_(branch),
        ticker_(ticker),
        has_value_(query_.variables.size()) {}

  void give(std::span<const VariableId> variables) {
    for (const VariableId variable : variables) has_value_[variable] = true;
  }

  [[nodiscard]] bool have_values(std::span<const VariableId> variables) const {
    return std::ranges::all_of(variables, [&](VariableId v) { return has_value_[v]; });
  }

  SearchLevel next_level() {
    std::vector<std::size_t> left = branch_.atoms;
    std::erase_if(left, [&](std::size_t atom) { return (done_ >> atom & 1) != 0; });
    const auto cost = [&](std::size_t atom) { return cost_of(atom); };
    SearchLevel level{left.size() == 1 ? left[0] : *std::ranges::min_element(left, {}, cost)};
    const std::vector<VariableId> own = branch_.variables_of(AtomSet{1} << level.atom);
    const auto had_value = has_value_;
    const auto was_known = [&](VariableId variable) { return had_value[variable]; };
    std::ranges::copy_if(own, std::back_inserter(level.known), was_known);
    for (const VariableId variable : branch_.variables_of(done_)) {
      if (branch_.is_matched_outside(variable, done_) ||
          branch_.comparison_outside(variable, done_) != nullptr) {
        level.context.push_back(variable);
      }
    }
    give(own);
    const AtomSet before = std::exchange(done_, done_ | AtomSet{1} << level.atom);
    level.needed = branch_.boundary(done_);
    level.binds_needed = !std::ranges::all_of(level.needed, was_known);
    add_tests(level, before);
    add_bounds(level, had_value);
    index_facts(level);
    return level;
  }

 private:
  std::size_t value_count(RelationId relation, std::size_t column) {
    const auto [known, is_new] = value_counts_.try_emplace({raw(relation), column});
    if (is_new) {
      std::vector<bool> is_seen(database_.dictionary().size());
      for (const FactId fact : database_.facts(relation)) {
        auto seen = is_seen[raw(database_.values(fact)[column])];
        known->second += seen ? 0 : 1;
        seen = true;
      }
    }
    return known->second;
  }

  std::tuple<bool, std::ptrdiff_t, double> cost_of(std::size_t number) {
    const Atom& atom = query_.atoms[number];
    auto fan_out = static_cast<double>(database_.facts(atom.relation).size());
    bool is_joined = false;
    std::ptrdiff_t outputs = 0;
    for (std::size_t column = 0; column < atom.terms.size(); ++column) {
      const auto* variable = std::get_if<VariableId>(&atom.terms[column]);
      if (variable != nullptr && !has_value_[*variable]) {
        outputs += branch_.is_output(*variable) ? 1 : 0;
        continue;
      }
      is_joined = is_joined || variable != nullptr;
      fan_out /= static_cast<double>(std::max<std::size_t>(1, value_count(atom.relation, column)));
    }
    return {!is_joined, is_joined ? 0 : -outputs, std::max(fan_out, 1.0)};
  }

  void add_tests(SearchLevel& level, AtomSet before) const {
    const auto is_due = [&](std::span<const VariableId> variables) {
      return branch_.are_within(variables, done_) &&
             (before == 0 || !branch_.are_within(variables, before));
    };
    for (const Comparison& comparison : branch_.branch.comparisons) {
      if (is_due({{comparison.left, comparison.right}})) level.comparisons.push_back(&comparison);
    }
    for (std::size_t i = 0; i < branch_.condition_variables.size(); ++i) {
      if (is_due(branch_.condition_variables[i])) {
        level.conditions.push_back(&branch_.branch.conditions[i]);
      }
    }
  }

  void add_bounds(SearchLevel& level, const IdVector<VariableId, bool>& had_value) const {
    for (const Comparison* comparison : level.comparisons) {
      if (had_value[comparison->left] == had_value[comparison->right]) continue;
      const VariableId own = had_value[comparison->left] ? comparison->right : comparison->left;
      if (level.bounds.empty()) level.sorted_variable = own;
      if (own == level.sorted_variable) level.bounds.push_back(comparison);
    }
    const std::vector<Term>& terms = query_.atoms[level.atom].terms;
    level.sorted_column = std::ranges::find(terms, Term{level.sorted_variable}) - terms.begin();
  }

  void index_facts(SearchLevel& level) {
    for (const FactId fact : database_.facts(query_.atoms[level.atom].relation)) {
      ticker_.tick();
      if (matcher_.bind_atom(level.atom, fact) &&
          (level.bounds.empty() || matcher_.value(level.sorted_variable) != null_element)) {
        auto& list = level.facts[matcher_.values(level.known)];
        list.push_back(fact);
        level.longest_list = std::max(level.longest_list, list.size());
      }
      matcher_.undo();
    }
    if (level.bounds.empty()) return;
    for (auto& entry : level.facts) {
      std::ranges::sort(entry.second, [&](FactId a, FactId b) {
        ticker_.tick();
        return std::is_lt(matcher_.order(database_.values(a)[level.sorted_column],
                                         database_.values(b)[level.sorted_column],
                                         level.bounds[0]->type));
      });
    }
  }

  Matcher& matcher_;
  const Query& query_;
  const Database& database_;
  const QueryBranch& branch_;
  Ticker& ticker_;
  IdVector<VariableId, bool> has_value_;
  AtomSet done_ = 0;
  absl::flat_hash_map<std::pair<std::uint32_t, std::size_t>, std::size_t> value_counts_;
};

}  // namespace

BacktrackingPlan::BacktrackingPlan(Matcher& matcher, const QueryBranch& branch,
                                   bool are_outputs_given, Ticker& ticker) {
  LevelPlanner planner(matcher, branch, ticker);
  if (are_outputs_given) planner.give(branch.output_variables);
  while (levels.size() < branch.atoms.size()) {
    if (!planner.have_values(branch.output_variables)) ++output_depth;
    levels.push_back(planner.next_level());
  }
}

std::array<std::span<const FactId>, 2> SearchLevel::facts_for(const Matcher& matcher) const {
  const auto matching = facts.find(matcher.values(known));
  if (matching == facts.end()) return {};
  std::span<const FactId> run(matching->second.data(), matching->second.size());
  const auto other_side = [&](const Comparison* bound) {
    return matcher.value(bound->left == sorted_variable ? bound->right : bound->left);
  };
  if (std::ranges::count(bounds, null_element, other_side) > 0) return {};
  // Where the values equal to the other side's begin, and where those above it do.
  const auto split = [&](const Comparison& bound) {
    const auto is_less = [&](ElementId a, ElementId b) {
      return std::is_lt(matcher.order(a, b, bound.type));
    };
    const auto value = [&](FactId fact) { return matcher.database().values(fact)[sorted_column]; };
    return std::pair<std::size_t, std::size_t>(
        std::ranges::lower_bound(run, other_side(&bound), is_less, value) - run.begin(),
        std::ranges::upper_bound(run, other_side(&bound), is_less, value) - run.begin());
  };
  const Comparison* unequal = nullptr;
  for (const Comparison* bound : bounds) {
    if (bound->op == Operator::not_equal) {
      unequal = bound;
      continue;
    }
    const auto [first_equal, first_above] = split(*bound);
    const bool is_strict = bound->op == Operator::less;
    run = bound->left == sorted_variable ? run.first(is_strict ? first_equal : first_above)
                                         : run.subspan(is_strict ? first_above : first_equal);
  }
  if (unequal == nullptr) return {run};
  const auto [first_equal, first_above] = split(*unequal);
  return {run.first(first_equal), run.subspan(first_above)};
}

}  // namespace certus
