#include "verifier/campaign/instances/arm_search.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "certus/error.hpp"

namespace certus {
namespace {

constexpr std::size_t longest_random_arm = 5;

bool key_within(const Tripath& tripath, FactId part, FactId whole) {
  return std::ranges::all_of(tripath.key(part), [&](ElementId element) {
    return std::ranges::count(tripath.key(whole), element) > 0;
  });
}

/// The central fact whose key is the paper's g(e).
FactId guard_of(const Tripath& tripath) {
  const bool d_within = key_within(tripath, tripath.d, tripath.e);
  const bool f_within = key_within(tripath, tripath.f, tripath.e);
  if (d_within && (!f_within || key_within(tripath, tripath.d, tripath.f))) return tripath.d;
  if (f_within && (!d_within || key_within(tripath, tripath.f, tripath.d))) return tripath.f;
  return tripath.e;
}

std::size_t tripath_defects(const Tripath& tripath) {
  const auto key_of = [&](const TripathBlock& block) {
    return tripath.key(block.a ? *block.a : *block.b);
  };
  std::size_t defects = 0;
  for (auto block = tripath.blocks.begin(); block != tripath.blocks.end(); ++block) {
    defects += block->a && block->b && tripath.facts[*block->a] == tripath.facts[*block->b];
    defects += std::any_of(tripath.blocks.begin(), block, [&](const TripathBlock& earlier) {
      return std::ranges::equal(key_of(earlier), key_of(*block));
    });
  }
  const FactId guard = guard_of(tripath);
  for (const FactId end : tripath.ends) defects += key_within(tripath, guard, end);
  return defects;
}

std::size_t extra_solutions(const TwoAtomQuery& query, const Tripath& tripath) {
  // Positions of A and then B that hold one variable.
  std::vector<VariableId> both = query.a;
  both.insert(both.end(), query.b.begin(), query.b.end());
  std::vector<std::pair<std::size_t, std::size_t>> equalities;
  for (std::size_t i = 0; i < both.size(); ++i) {
    const std::size_t first = std::ranges::find(both, both[i]) - both.begin();
    if (first < i) equalities.emplace_back(first, i);
  }
  const auto solve_query = [&](FactId s, FactId t) {
    const auto at = [&](std::size_t i) {
      return i < query.arity() ? tripath.facts[s][i] : tripath.facts[t][i - query.arity()];
    };
    return std::ranges::all_of(equalities,
                               [&](auto pair) { return at(pair.first) == at(pair.second); });
  };
  std::size_t solutions = 0;
  for (const FactId s : tripath.facts.ids()) {
    for (const FactId t : IdRange<FactId>(raw(s) + 1))
      solutions += solve_query(s, t) || solve_query(t, s);
  }
  const std::size_t needed = tripath.blocks.size() - (tripath.shape == CentreShape::fork ? 1 : 0);
  return solutions - std::min(solutions, needed);
}

/// Copies are glued by an element that only an end's key has, and kept apart by elements that no
/// end's key has. Counts the facts whose keys lack theirs.
std::size_t copying_defects(const Tripath& tripath) {
  IdVector<ElementId, std::size_t> key_counts(tripath.element_bound);
  IdVector<ElementId, bool> is_in_an_end(tripath.element_bound);
  for (const FactId fact : tripath.facts.ids()) {
    const auto key = tripath.key(fact);
    for (auto element = key.begin(); element != key.end(); ++element) {
      if (std::find(key.begin(), element, *element) == element) ++key_counts[*element];
      if (std::ranges::count(tripath.ends, fact) > 0) is_in_an_end[*element] = true;
    }
  }
  std::size_t defects = 0;
  for (const FactId fact : tripath.facts.ids()) {
    const bool is_end = std::ranges::count(tripath.ends, fact) > 0;
    defects += std::ranges::none_of(tripath.key(fact), [&](ElementId element) {
      return is_end ? key_counts[element] == 1 : !is_in_an_end[element];
    });
  }
  return defects;
}

/// Lower is better, and 0 is as good as it gets.
std::size_t arm_penalty(const TwoAtomQuery& query, const Arms& arms, std::size_t to_beat) {
  constexpr std::size_t defect_weight = 4;
  const Tripath candidate = most_general_candidate(query, arms.centre, arms.words);
  const std::size_t penalty =
      defect_weight * (tripath_defects(candidate) + (candidate.shape == arms.centre ? 0 : 1));
  return penalty > to_beat
             ? penalty
             : penalty + copying_defects(candidate) + extra_solutions(query, candidate);
}

/// Arms only add equalities, so none can part two central keys that are equal.
bool centre_collapses(const TwoAtomQuery& query, CentreShape centre) {
  Unifier unifier;
  unifier.reset(3 * query.variable_count);
  unify_centre(query, centre, unifier);
  const auto key = [&](std::span<const VariableId> variables, std::size_t copy) {
    std::vector<std::uint32_t> elements;
    for (const VariableId variable : variables) {
      elements.push_back(unifier.find(copy * query.variable_count + raw(variable)));
    }
    return elements;
  };
  const auto d = key(query.key_of_a(), 0);
  const auto e = key(query.key_of_b(), 0);
  const auto f = key(query.key_of_b(), 1);
  return d == e || e == f || d == f;
}

ArmWord random_arm(std::size_t shortest, Random& random) {
  const std::size_t longest = random.between(2, longest_random_arm);
  ArmWord word(random.between(shortest, longest));
  for (Step& step : word) step = random.chance(0.5) ? Step::forward : Step::backward;
  return word;
}

std::size_t step_count(const ArmWords& words) {
  return words.from_d.size() + words.from_e.size() + words.from_f.size();
}

}  // namespace

std::string to_text(const Arms& arms) {
  const auto spelled = [](const ArmWord& word) { return word.empty() ? "-" : to_text(word); };
  return fmt::format("{} {} {} {}", to_text(arms.centre), spelled(arms.words.from_d),
                     spelled(arms.words.from_e), spelled(arms.words.from_f));
}

Arms parse_arms(const std::string& text) {
  constexpr std::size_t longest_text = 1000;
  std::istringstream in(text);
  std::array<std::string, 5> words;
  for (std::string& word : words) in >> word;
  const bool is_fork = words[0] == to_text(CentreShape::fork);
  if ((!is_fork && words[0] != to_text(CentreShape::triangle)) || words[2] == "-" ||
      words[3].empty() || !words[4].empty() || text.size() > longest_text) {
    throw InputError("arms are 'fork' or 'triangle' and three words, such as 'fork BB F -'");
  }
  const auto read = [](const std::string& word) { return parse_arm_word(word == "-" ? "" : word); };
  return {is_fork ? CentreShape::fork : CentreShape::triangle,
          {read(words[1]), read(words[2]), read(words[3])}};
}

bool is_tripath(const Tripath& candidate) { return tripath_defects(candidate) == 0; }

Arms search_arms(const TwoAtomQuery& query, CentreShape centre, std::size_t changes,
                 Random& random) {
  constexpr std::array arm_members{&ArmWords::from_d, &ArmWords::from_e, &ArmWords::from_f};
  const auto redraw = [&](Arms& arms, ArmWord ArmWords::*arm) {
    arms.words.*arm = random_arm(arm == &ArmWords::from_e ? 1 : 0, random);
  };
  Arms best{centre};
  for (const auto arm : arm_members) redraw(best, arm);
  if (centre_collapses(query, centre)) return best;

  std::size_t least = arm_penalty(query, best, SIZE_MAX);
  for (std::size_t i = 0; i < changes; ++i) {
    Arms varied = best;
    redraw(varied, random.pick(arm_members));
    if (least == 0 && step_count(varied.words) >= step_count(best.words)) continue;
    const std::size_t penalty = arm_penalty(query, varied, least);
    if (penalty > least) continue;
    best = std::move(varied);
    least = penalty;
  }
  return best;
}

}  // namespace certus
