// Generic Join (Ngo, Ré and Rudra, "Skew Strikes Back"), which makes rules. Each part is a trie in
// one order of the variables. A variable takes the values that all its parts allow: the shortest
// list is read, and each value is sought in the others. That is what makes it worst-case optimal.
//
// The variables up to the last one that an output or a test needs are the prefix, and each binding
// of the prefix is a match. The others only have to exist. From each depth on they become one node,
// which is remembered by the earlier variables that the remaining parts still mention, so that the
// many paths round a long cycle share their rules. A search ends at its first settled witness.

#include "solver/conflicts/generic_join.hpp"

#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <atomic>
#include <tuple>

#include "solver/base/assert.hpp"
#include "solver/conflicts/row_tester.hpp"
#include "solver/conflicts/rows/trie.hpp"

namespace certus {
namespace {

std::vector<AtomSet> atom_sets(std::span<const Part> parts) {
  std::vector<AtomSet> sets;
  for (const Part& part : parts) sets.push_back(part.atoms);
  return sets;
}

AtomSet all_atoms(std::span<const Part> parts) {
  AtomSet atoms = 0;
  for (const Part& part : parts) atoms |= part.atoms;
  return atoms;
}

Variables prefix_variables(const Hypergraph& graph, std::span<const Part> parts) {
  Variables variables = graph.variables_of(graph.tests_across(atom_sets(parts)));
  std::ranges::copy(graph.boundary(all_atoms(parts)), std::back_inserter(variables));
  return variables;
}

/// Makes one rule of the nodes of some parts and, if there is one, that of the search below them.
struct RuleConjunction {
  std::vector<std::size_t> parts;
  /// For each rule, as the nodes are taken in from left to right.
  std::vector<ShapeId> shapes;
};

struct SearchDepth {
  VariableId variable{};
  /// The parts that have the variable, each with the level of its trie.
  std::vector<std::pair<std::size_t, std::size_t>> levels;
  Tests tests;
  /// Of the parts whose last variable this is.
  RuleConjunction completed;
  /// The earlier variables that matter from here on, if the same values can come up twice.
  std::optional<Variables> memo_key;
};

struct SearchPlan {
  SearchPlan(JoinContext& context, std::span<const Part> parts, std::span<const VariableId> order);

  std::vector<Trie> tries;
  /// For each part, the node of each leaf.
  std::vector<std::vector<NodeId>> nodes;
  std::vector<SearchDepth> depths;
  std::size_t prefix_length = 1;
  RuleConjunction prefix;
  Variables columns;
  /// Whether all memo keys have the first variable, so that its values share no work.
  bool splits_freely = true;

 private:
  void build_tries(JoinContext& context, std::span<const Part> parts,
                   std::span<const VariableId> order);
};

RuleConjunction plan_conjunction(Conflicts& conflicts, std::span<const Part> parts,
                                 std::vector<std::size_t> members, AtomSet below) {
  std::vector<AtomSet> operands;
  operands.reserve(members.size() + 1);
  for (const std::size_t member : members) operands.push_back(parts[member].atoms);
  if (below != 0) operands.push_back(below);
  if (operands.size() == 1) operands.push_back(0);
  RuleConjunction conjunction{std::move(members)};
  for (std::size_t i = 1; i < operands.size(); ++i) {
    conjunction.shapes.push_back(conflicts.shapes.add({operands[i - 1], operands[i]}));
    operands[i] |= operands[i - 1];
  }
  return conjunction;
}

void SearchPlan::build_tries(JoinContext& context, std::span<const Part> parts,
                             std::span<const VariableId> order) {
  std::vector<Part> distinct;
  for (const Part& part : parts) distinct.push_back(distinct_rows(context, part));
  tries.resize(parts.size());
  nodes.resize(parts.size());
  parallel_for_if(distinct[0].size() > run_length / 8, parts.size(), [&](std::size_t i) {
    Variables own(order.begin(), order.end());
    std::erase_if(own, [&](VariableId v) { return !has_variable(parts[i].boundary, v); });
    tries[i] = Trie(distinct[i].view(), columns_of(own, distinct[i].columns));
    for (const std::uint32_t row : tries[i].leaf_rows()) nodes[i].push_back(distinct[i].nodes[row]);
  });
}

SearchPlan::SearchPlan(JoinContext& context, std::span<const Part> parts,
                       std::span<const VariableId> order)
    : columns(context.graph.boundary(all_atoms(parts))) {
  const Hypergraph& graph = context.graph;
  build_tries(context, parts, order);
  const auto last_depth = [&](std::span<const VariableId> variables) {
    return variables.empty() ? 0 : std::ranges::max(columns_of(variables, order));
  };
  prefix_length = last_depth(prefix_variables(graph, parts)) + 1;

  std::vector<std::size_t> next_levels(parts.size());
  std::vector<std::size_t> in_prefix;
  AtomSet remaining = all_atoms(parts);
  std::size_t earlier_key_size = 0;
  for (const VariableId variable : order) {
    const bool is_in_prefix = depths.size() < prefix_length;
    Variables key(order.begin(), order.begin() + std::ssize(depths));
    std::erase_if(
        key, [&](VariableId v) { return !is_in_prefix && !(graph.atoms_with(v) & remaining); });
    SearchDepth& depth = depths.emplace_back(SearchDepth{variable});
    if (!is_in_prefix && key.size() <= earlier_key_size) {
      depth.memo_key = key;
      splits_freely = splits_freely && has_variable(key, order[0]);
    }
    earlier_key_size = key.size();

    std::vector<std::size_t> completed;
    for (std::size_t part = 0; part < parts.size(); ++part) {
      if (!has_variable(parts[part].boundary, variable)) continue;
      depth.levels.emplace_back(part, next_levels[part]++);
      if (next_levels[part] < parts[part].boundary.size()) continue;
      (is_in_prefix ? in_prefix : completed).push_back(part);
      remaining &= ~parts[part].atoms;
    }
    if (!is_in_prefix) {
      depth.completed = plan_conjunction(context.conflicts, parts, completed, remaining);
    } else if (depths.size() == prefix_length) {
      prefix = plan_conjunction(context.conflicts, parts, in_prefix, remaining);
    }
  }
  CERTUS_ASSERT(remaining == 0);

  const Tests tests = graph.tests_across(atom_sets(parts));
  for (const std::size_t test : tests.comparisons) {
    depths[last_depth(graph.variables_of({{test}, {}}))].tests.comparisons.push_back(test);
  }
  for (const std::size_t test : tests.conditions) {
    depths[last_depth(graph.variables_of({{}, {test}}))].tests.conditions.push_back(test);
  }
}

/// What one task found. Its helpers are numbered as if it were the only task.
struct SearchResult {
  Matches matches;
  std::vector<Rule> rules;
  std::size_t helper_count = 0;
};

class TrieSearch {
 public:
  TrieSearch(JoinContext& context, const SearchPlan& plan, std::atomic<std::size_t>& total_rules)
      : context_(context),
        plan_(plan),
        total_rules_(total_rules),
        ticker_(context.budget),
        tester_(context),
        writer_(plan.columns.size(), context.settles),
        row_(plan.columns.size()),
        memos_(plan.depths.size()) {
    for (const Trie& trie : plan.tries) places_.emplace_back(trie.depth());
  }

  /// For a share of the values of the first variable.
  SearchResult run(std::size_t task, std::size_t task_count) && {
    for_each_value(0, task, task_count, [&] {
      bind_prefix(1);
      for (std::size_t depth = 0; depth < memos_.size(); ++depth) {
        const auto& key = plan_.depths[depth].memo_key;
        if (key && has_variable(*key, plan_.depths[0].variable)) memos_[depth].clear();
      }
      return false;
    });
    result_.matches = std::move(writer_).take();
    return std::move(result_);
  }

 private:
  /// Binds the depth's variable to each value in turn, until `visit` returns true.
  template <class Visit>
  void for_each_value(std::size_t number, std::size_t share, std::size_t share_count,
                      const Visit& visit) {
    const SearchDepth& depth = plan_.depths[number];
    absl::InlinedVector<Trie::Cursor, 4> cursors;
    std::size_t shortest = 0;
    for (const auto& [part, level] : depth.levels) {
      cursors.push_back(plan_.tries[part].open(level, level == 0 ? 0 : places_[part][level - 1]));
      if (cursors.back().size() < cursors[shortest].size()) shortest = cursors.size() - 1;
    }
    Trie::Cursor& leader = cursors[shortest];
    if (share_count > 1) leader.keep_share(share, share_count);
    for (; leader.size() > 0; leader.advance()) {
      ticker_.tick();
      const ElementId value = leader.value();
      if (!std::ranges::all_of(cursors, [&](Trie::Cursor& other) { return other.seek(value); })) {
        continue;
      }
      for (std::size_t i = 0; i < cursors.size(); ++i) {
        places_[depth.levels[i].first][depth.levels[i].second] = cursors[i].place();
      }
      tester_.values[depth.variable] = value;
      if ((depth.tests.empty() || tester_.passes(depth.tests)) && visit()) return;
    }
  }

  void bind_prefix(std::size_t depth) {
    if (depth < plan_.prefix_length) {
      return for_each_value(depth, 0, 1, [&] {
        bind_prefix(depth + 1);
        return false;
      });
    }
    const NodeId below = search(depth);
    if (below == absent) return;
    for (std::size_t i = 0; i < row_.size(); ++i) row_[i] = tester_.values[plan_.columns[i]];
    writer_.add(row_.data(), combine(plan_.prefix, below));
    count_rule();
  }

  /// The node for the parts that are not complete before this depth.
  NodeId search(std::size_t depth) {
    if (depth == plan_.depths.size()) return no_node;
    const auto& memo_key = plan_.depths[depth].memo_key;
    if (!memo_key) return search_anew(depth);
    MemoKey key;
    for (const VariableId variable : *memo_key) key.push_back(tester_.values[variable]);
    const auto [known, is_new] = memos_[depth].try_emplace(std::move(key));
    if (is_new) {
      // Deeper searches use other memos, so the entry stays where it is.
      known->second = search_anew(depth);
      if (memos_[depth].size() % run_length == 0) context_.check_room(memos_[depth].size(), 0);
    }
    return known->second;
  }

  NodeId search_anew(std::size_t depth) {
    const std::size_t first = pending_.size();
    NodeId node = absent;
    for_each_value(depth, 0, 1, [&] {
      const NodeId below = search(depth + 1);
      if (below == absent) return false;
      const Rule rule = combine(plan_.depths[depth].completed, below);
      if (is_settled(rule.first)) node = rule.first;
      pending_.push_back(rule);
      return node != absent;
    });
    if (node == absent && pending_.size() > first)
      node = define(std::span(pending_).subspan(first));
    pending_.resize(first);
    return node;
  }

  Rule combine(const RuleConjunction& conjunction, NodeId below) {
    absl::InlinedVector<NodeId, 4> nodes;
    for (const std::size_t part : conjunction.parts) {
      nodes.push_back(plan_.nodes[part][places_[part].back()]);
    }
    nodes.push_back(below);
    if (std::ranges::count(nodes, refuted) > 0) return conjoin(refuted, refuted, {});
    nodes.resize(conjunction.shapes.size() + 1, no_node);
    Rule rule = conjoin(nodes[0], nodes[1], conjunction.shapes[0]);
    for (std::size_t i = 2; i < nodes.size(); ++i) {
      rule = conjoin(define({&rule, 1}), nodes[i], conjunction.shapes[i - 1]);
    }
    return rule;
  }

  /// A node that holds if one of the bodies does.
  NodeId define(std::span<const Rule> bodies) {
    if (bodies.size() == 1 && bodies[0].second == no_node) return bodies[0].first;
    const auto helper = to_id<NodeId>(context_.conflicts.node_count + result_.helper_count++);
    for (const Rule& body : bodies) {
      result_.rules.emplace_back(body).head = helper;
      count_rule();
    }
    return helper;
  }

  void count_rule() {
    constexpr std::size_t interval = 4096;
    const std::size_t count = result_.rules.size() + writer_.size();
    if (count < counted_ + interval) return;
    context_.check_room(total_rules_ += count - std::exchange(counted_, count), row_.size());
  }

  using MemoKey = absl::InlinedVector<ElementId, 4>;

  JoinContext& context_;
  const SearchPlan& plan_;
  std::atomic<std::size_t>& total_rules_;
  std::size_t counted_ = 0;
  Ticker ticker_;
  RowTester tester_;
  MatchWriter writer_;
  std::vector<ElementId> row_;
  /// For each part, where the search stands on each level of its trie.
  std::vector<std::vector<std::uint32_t>> places_;
  std::vector<absl::flat_hash_map<MemoKey, NodeId>> memos_;
  /// The bodies of the helpers that the open searches will define.
  std::vector<Rule> pending_;
  SearchResult result_;
};

/// Gives the helpers of each task their final numbers.
Matches gather_results(Conflicts& conflicts, std::vector<SearchResult> results) {
  const std::size_t first_helper = conflicts.node_count;
  std::size_t rule_count = conflicts.rules.size();
  for (const SearchResult& result : results) rule_count += result.rules.size();
  conflicts.rules.reserve(rule_count);
  std::vector<Matches> pieces;
  for (SearchResult& result : results) {
    const std::size_t shift = conflicts.node_count - first_helper;
    check_node_count(conflicts.node_count += result.helper_count);
    const auto renumber = [&](Rule& rule) {
      for (NodeId* node : {&rule.head, &rule.first, &rule.second}) {
        if (raw(*node) >= first_helper && !is_settled(*node))
          *node = to_id<NodeId>(raw(*node) + shift);
      }
    };
    std::ranges::for_each(result.rules, renumber);
    std::ranges::for_each(result.matches.rules, renumber);
    conflicts.rules.insert(conflicts.rules.end(), result.rules.begin(), result.rules.end());
    pieces.push_back(std::move(result.matches));
    result = {};
  }
  return concatenate(std::move(pieces));
}

}  // namespace

Variables variable_order(const Hypergraph& graph, std::span<const Part> parts) {
  const Variables wanted = prefix_variables(graph, parts);
  Variables open;
  for (const Part& part : parts) std::ranges::copy(part.boundary, std::back_inserter(open));
  Variables order;
  // Always a neighbour of a bound variable, or the search would list a product. Then one for the
  // prefix, to keep that short; then the most constrained; then onwards round the cycle.
  const auto merit = [&](VariableId variable) {
    std::size_t part_count = 0;
    std::size_t constraints = 0;
    std::size_t latest_neighbour = 0;
    for (const Part& part : parts) {
      if (!has_variable(part.boundary, variable)) continue;
      ++part_count;
      std::size_t bound = order.size();
      while (bound > 0 && !has_variable(part.boundary, order[bound - 1])) --bound;
      constraints += bound > 0 ? 1 : 0;
      latest_neighbour = std::max(latest_neighbour, bound);
    }
    return std::tuple(constraints > 0, has_variable(wanted, variable), constraints,
                      latest_neighbour, part_count);
  };
  while (!open.empty()) {
    order.push_back(*std::ranges::max_element(open, {}, merit));
    std::erase(open, order.back());
  }
  return order;
}

Matches generic_join(JoinContext& context, std::span<const Part> parts,
                     std::span<const VariableId> order) {
  const SearchPlan plan(context, parts, order);
  // Each task has its own memos, so tasks that could share work are few.
  const std::size_t task_count =
      std::clamp<std::size_t>(parts[0].size() / 64, 1, plan.splits_freely ? 256 : 2);
  std::vector<SearchResult> results(task_count);
  std::atomic<std::size_t> total_rules{0};
  std::atomic<std::size_t> done{0};
  parallel_for(task_count, [&](std::size_t task) {
    results[task] = TrieSearch(context, plan, total_rules).run(task, task_count);
    context.budget.report("joining", ++done, task_count);
  });
  return gather_results(context.conflicts, std::move(results));
}

}  // namespace certus
