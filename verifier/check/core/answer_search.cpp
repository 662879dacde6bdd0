// Backtracking, in two phases. The first lists values for the output variables, and passes over a
// fact that gives the variables still needed the same values as an earlier one. The second only
// asks whether the remaining atoms can be matched, and remembers that by the values that they
// depend on. Both keep the search linear on a hub, and sorted facts do the same for a comparison.

#include "verifier/check/core/answer_search.hpp"

#include <algorithm>

namespace certus {
namespace {

constexpr std::size_t bytes_per_memo_entry = 64;
/// Trying so few facts for the last atom is no slower than remembering the result.
constexpr std::size_t longest_unremembered = 16;

bool has_self_join(const Query& query, const QueryBranch& branch) {
  std::vector<RelationId> relations;
  for (const std::size_t atom : branch.atoms) relations.push_back(query.atoms[atom].relation);
  std::ranges::sort(relations);
  return std::ranges::adjacent_find(relations) != relations.end();
}

}  // namespace

AnswerSearch::AnswerSearch(const Query& query, const Database& database, const Budget& budget)
    : matcher_(query, database), ticker_(budget), plans_(matcher_.branches().size()) {}

void AnswerSearch::begin(std::size_t branch, bool are_outputs_given, Scope scope,
                         const Repair* repair) {
  matcher_.undo();
  auto& plan = plans_[branch][are_outputs_given ? 1 : 0];
  if (!plan) plan.emplace(matcher_, matcher_.branches()[branch], are_outputs_given, ticker_);
  plan_ = &*plan;
  scope_ = scope;
  repair_ = repair;
  chosen_.assign(plan->levels.size(), no_id<FactId>);
  memos_.resize(plan->levels.size());
  for (auto& memo : memos_) memo.clear();
}

bool AnswerSearch::is_allowed(FactId fact) const {
  const Blocks& blocks = matcher_.database().blocks();
  if (scope_ == Scope::repair) return (*repair_)[blocks.block_of(fact)] == fact;
  return scope_ == Scope::database || std::ranges::none_of(chosen_, [&](FactId other) {
           return other != no_id<FactId> && other != fact &&
                  blocks.block_of(other) == blocks.block_of(fact);
         });
}

template <class Continue>
bool AnswerSearch::try_facts(std::size_t depth, const Continue& visit) {
  const SearchLevel& level = plan_->levels[depth];
  const auto is_met = [&](const auto* test) { return matcher_.holds(*test); };
  const std::size_t start = matcher_.mark();
  for (const std::span<const FactId> run : level.facts_for(matcher_)) {
    for (const FactId fact : run) {
      ticker_.tick();
      chosen_[depth] = no_id<FactId>;
      if (!is_allowed(fact)) continue;
      chosen_[depth] = fact;
      const bool ends = matcher_.bind_atom(level.atom, fact) &&
                        std::ranges::all_of(level.comparisons, is_met) &&
                        std::ranges::all_of(level.conditions, is_met) && visit();
      matcher_.undo(start);
      if (ends) return true;
    }
  }
  chosen_[depth] = no_id<FactId>;
  return false;
}

void AnswerSearch::find_bindings(std::size_t depth, const Visit& visit) {
  if (depth == plan_->output_depth) return visit();
  const SearchLevel& level = plan_->levels[depth];
  try_facts(depth, [&] {
    if (memos_[depth].try_emplace(matcher_.values(level.needed)).second) {
      ticker_.budget().check_memory(bytes_per_memo_entry * memos_[depth].size(),
                                    "the checker's join");
      find_bindings(depth + 1, visit);
    }
    return !level.binds_needed;
  });
}

bool AnswerSearch::find_one(std::size_t depth) {
  if (depth == plan_->levels.size()) return true;
  const SearchLevel& level = plan_->levels[depth];
  bool found = false;
  // In a search for some repair, what is allowed later depends on the facts and not on values
  // alone.
  const bool values_decide = scope_ != Scope::some_repair;
  const auto search = [&] {
    try_facts(depth, [&] {
      found = find_one(depth + 1);
      return found || (values_decide && !level.binds_needed);
    });
    if (!found) chosen_[depth] = no_id<FactId>;
    return found;
  };
  const bool is_quick = depth + 1 == plan_->levels.size() &&
                        (!level.bounds.empty() || level.longest_list <= longest_unremembered);
  if (!values_decide || is_quick) return search();
  Values key = matcher_.values(level.context);
  if (const auto known = memos_[depth].find(key); known != memos_[depth].end())
    return known->second;
  memos_[depth].emplace(std::move(key), search());
  ticker_.budget().check_memory(bytes_per_memo_entry * memos_[depth].size(), "the checker's join");
  return found;
}

void AnswerSearch::find_all(std::size_t depth, const Visit& visit) {
  if (depth == plan_->levels.size()) return visit();
  try_facts(depth, [&] {
    find_all(depth + 1, visit);
    return false;
  });
}

bool AnswerSearch::has_solution(const Binding& binding, Scope scope, const Repair* repair) {
  begin(binding.branch, true, scope, repair);
  return matcher_.bind(matcher_.branches()[binding.branch].output_variables, binding.values) &&
         find_one(0);
}

void AnswerSearch::for_each_answer(Scope scope, const Repair* repair, AnswerTexts& texts,
                                   const std::function<void(Values, Binding)>& visit) {
  for (std::size_t number = 0; number < plans_.size(); ++number) {
    const QueryBranch& branch = matcher_.branches()[number];
    begin(number, false, scope, repair);
    find_bindings(0, [&] {
      if (!find_one(plan_->output_depth)) return;
      if (auto answer = matcher_.answer(branch, texts)) {
        visit(std::move(*answer), {number, matcher_.values(branch.output_variables)});
      }
    });
  }
}

ValueSet AnswerSearch::answers(const Repair* repair, AnswerTexts& texts) {
  std::vector<bool> can_clash;
  for (const QueryBranch& branch : matcher_.branches()) {
    can_clash.push_back(repair == nullptr && has_self_join(matcher_.query(), branch));
  }
  ValueSet found;
  std::vector<std::pair<Values, Binding>> doubtful;
  for_each_answer(repair != nullptr ? Scope::repair : Scope::database, repair, texts,
                  [&](Values answer, Binding binding) {
                    if (can_clash[binding.branch]) {
                      doubtful.emplace_back(std::move(answer), std::move(binding));
                    } else {
                      found.insert(std::move(answer));
                    }
                  });
  for (const auto& [answer, binding] : doubtful) {
    if (!found.contains(answer) && has_solution(binding, Scope::some_repair, nullptr)) {
      found.insert(answer);
    }
  }
  return found;
}

ValueSet AnswerSearch::answers_among(const ValueSet& candidates, const Repair& repair,
                                     AnswerTexts& texts) {
  ValueSet found;
  for (std::size_t number = 0; number < plans_.size(); ++number) {
    begin(number, false, Scope::repair, &repair);
    find_bindings(0, [&] {
      auto answer = matcher_.answer(matcher_.branches()[number], texts);
      if (answer && candidates.contains(*answer) && !found.contains(*answer) &&
          find_one(plan_->output_depth)) {
        found.insert(std::move(*answer));
      }
    });
  }
  return found;
}

std::vector<AnswerSearch::Binding> AnswerSearch::bindings_for(const Values& answer,
                                                              AnswerTexts& texts) {
  if (std::ranges::any_of(matcher_.branches(), &QueryBranch::computes_outputs)) {
    if (!computed_bindings_) {
      computed_bindings_.emplace();
      for_each_answer(Scope::database, nullptr, texts, [&](Values values, Binding binding) {
        (*computed_bindings_)[std::move(values)].push_back(std::move(binding));
      });
    }
    return (*computed_bindings_)[answer];
  }
  const auto is_in_data = [&](ElementId value) {
    return raw(value) < matcher_.database().dictionary().size();
  };
  std::vector<Binding> bindings;
  for (std::size_t number = 0; number < plans_.size(); ++number) {
    const QueryBranch& branch = matcher_.branches()[number];
    matcher_.undo();
    if (std::ranges::equal(
            branch.branch.outputs, answer, [&](const Expression& output, ElementId value) {
              return is_in_data(value) && matcher_.bind(to_id<VariableId>(output.index), value);
            })) {
      bindings.push_back({number, matcher_.values(branch.output_variables)});
    }
  }
  return bindings;
}

std::optional<std::vector<FactId>> AnswerSearch::solution(const Values& answer,
                                                          const Repair& repair,
                                                          AnswerTexts& texts) {
  for (const Binding& binding : bindings_for(answer, texts)) {
    if (has_solution(binding, Scope::repair, &repair)) return facts_by_atom(binding.branch);
  }
  return std::nullopt;
}

std::vector<FactId> AnswerSearch::facts_by_atom(std::size_t branch) const {
  std::vector<FactId> facts(chosen_.size());
  for (std::size_t depth = 0; depth < chosen_.size(); ++depth) {
    facts[plan_->levels[depth].atom - matcher_.branches()[branch].atoms.front()] = chosen_[depth];
  }
  return facts;
}

void AnswerSearch::for_each_solution(const SolutionVisitor& visit) {
  AnswerTexts texts(matcher_.database().dictionary());
  std::vector<std::optional<std::string>> outputs;
  for (std::size_t number = 0; number < plans_.size(); ++number) {
    begin(number, false, Scope::some_repair, nullptr);
    find_all(0, [&] {
      const auto answer = matcher_.answer(matcher_.branches()[number], texts);
      if (!answer) return;
      outputs.clear();
      for (const ElementId value : *answer) {
        outputs.emplace_back();
        if (value != null_element) outputs.back() = texts.text(value);
      }
      visit(number, facts_by_atom(number), outputs);
    });
  }
}

}  // namespace certus
