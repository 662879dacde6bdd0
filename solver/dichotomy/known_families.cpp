#include "solver/dichotomy/known_families.hpp"

#include <fmt/core.h>

#include "solver/dichotomy/classes/attack_graph.hpp"
#include "solver/dichotomy/classes/path_query.hpp"
#include "solver/dichotomy/classes/syntactic_class.hpp"
#include "solver/dichotomy/tripaths/tripath_search.hpp"

namespace certus {
namespace {

constexpr std::string_view dichotomy_paper = "the dichotomy for two-atom queries";

Classification classified(QueryClass query_class, std::string reason,
                          std::optional<CompleteAlgorithm> algorithm = std::nullopt) {
  return {complexity_of(query_class), query_class, std::move(reason), std::move(algorithm)};
}

CompleteAlgorithm by_dichotomy(std::uint64_t k, bool with_matching, std::string_view place) {
  return {k, with_matching, fmt::format("{} of {}", place, dichotomy_paper)};
}

std::string_view syntactic_reason(SyntacticCase found) {
  switch (found) {
    case SyntacticCase::equal_keys:
      return "The atoms have the same key, so in a repair one fact must match both.";
    case SyntacticCase::maps_into_a: return "The query is equivalent to its first atom.";
    case SyntacticCase::maps_into_b: return "The query is equivalent to its second atom.";
    case SyntacticCase::key_a_within_key_b:
      return "Every variable of the first key is in the second key.";
    case SyntacticCase::key_b_within_key_a:
      return "Every variable of the second key is in the first key.";
    case SyntacticCase::shared_within_key_a: return "Every shared variable is in the first key.";
    case SyntacticCase::shared_within_key_b: return "Every shared variable is in the second key.";
    case SyntacticCase::key_a_not_within_b:
      return "Neither key holds the other key or all shared variables, and the first key has a "
             "variable that the second atom lacks. So the query is hard even without its "
             "self-join.";
    case SyntacticCase::key_b_not_within_a:
      return "Neither key holds the other key or all shared variables, and the second key has a "
             "variable that the first atom lacks. So the query is hard even without its self-join.";
    case SyntacticCase::two_way_determined: break;
  }
  return "The query is 2way-determined";
}

Classification classify_two_way_determined(const TwoAtomQuery& query, const Budget& budget,
                                           Witness witness) {
  TripathSearch search(budget);
  QueryClass query_class = QueryClass::unknown;
  const std::string_view opening = syntactic_reason(SyntacticCase::two_way_determined);
  try {
    query_class = search.class_of(query);
  } catch (const LimitReached& limit) {
    return unclassified(
        fmt::format("{}, but the search for a tripath was cut short: {}", opening, limit.what()));
  }
  const std::uint64_t k = k_for_key_length(query.key_length);
  if (query_class == QueryClass::no_tripath) {
    return classified(query_class,
                      fmt::format("{}, and an exhaustive search finds no tripath.", opening),
                      by_dichotomy(k, false, "Proposition 8.2"));
  }
  const bool has_fork = query_class == QueryClass::fork_tripath;
  Classification result =
      has_fork
          ? classified(query_class, fmt::format("{} and admits a fork-tripath.", opening))
          : classified(query_class,
                       fmt::format("{} and admits a triangle-tripath, so Cert_k alone fails for "
                                   "every k. An exhaustive search finds no fork-tripath.",
                                   opening),
                       by_dichotomy(k, true, "Theorem 10.5"));
  if (witness == Witness::skip) return result;
  try {
    result.tripath =
        search.find_nice_tripath(query, has_fork ? CentreShape::fork : CentreShape::triangle);
  } catch (const LimitReached& limit) {
    result.reason += fmt::format(" The search for a nice one was cut short: {}.", limit.what());
  }
  return result;
}

Classification classify_two_atoms(const TwoAtomQuery& query, const Budget& budget,
                                  Witness witness) {
  const SyntacticCase found = syntactic_case(query);
  const std::optional<QueryClass> settled = syntactic_class(found);
  if (!settled) return classify_two_way_determined(query, budget, witness);
  Classification result = classified(*settled, std::string(syntactic_reason(found)));
  if (settled == QueryClass::trivial) result.algorithm = by_dichotomy(1, false, "Section 2");
  if (settled == QueryClass::cert2) result.algorithm = by_dichotomy(2, false, "Theorem 6.1");
  return result;
}

/// "A Simple Algorithm for Consistent Query Answering under Primary Keys" proves this complete for
/// the polynomial cases of both families.
CompleteAlgorithm one_fact_per_atom(const Query& query, std::string_view family) {
  return {query.atoms.size(), false,
          fmt::format("the theorem of Figueira, Padmanabha, Segoufin and Sirangelo on {} queries",
                      family)};
}

Classification classify_self_join_free(const Query& query) {
  constexpr std::string_view opening = "The query is self-join-free";
  const CompleteAlgorithm algorithm = one_fact_per_atom(query, "self-join-free");
  const std::optional<Attack> mutual = worst_mutual_attack(attack_graph(query));
  if (!mutual) {
    return classified(
        QueryClass::acyclic_attacks,
        fmt::format("{} and its attack graph is acyclic, so certainty is first-order.", opening),
        algorithm);
  }
  const std::string& from = query.relations[query.atoms[mutual->from].relation].name;
  const std::string& to = query.relations[query.atoms[mutual->to].relation].name;
  if (mutual->strong) {
    return classified(
        QueryClass::strong_attack_cycle,
        fmt::format("{0}. {1} and {2} attack each other, and the attack of {1} on {2} "
                    "is strong.",
                    opening, from, to));
  }
  return classified(QueryClass::weak_attack_cycles,
                    fmt::format("{} and every cycle of its attack graph is weak. {} and {} attack "
                                "each other, so certainty is not first-order.",
                                opening, from, to),
                    algorithm);
}

Classification classify_path_query(const Query& query, const PathWord& word) {
  const auto spelled = [&](const PathWord& letters) {
    std::string text;
    for (const RelationId letter : letters) {
      text += (text.empty() ? "" : " ") + query.relations[letter].name;
    }
    return text;
  };
  const PathVerdict verdict = classify_path(word);
  std::string reason = fmt::format("The query is the path {}. ", spelled(word));
  if (verdict.query_class == QueryClass::path_hard) {
    reason += fmt::format("Its rewinding {} does not contain it.", spelled(verdict.rewinding));
    return classified(verdict.query_class, reason);
  }
  if (verdict.query_class == QueryClass::path_fo) {
    reason += "Every rewinding begins with it, so certainty is first-order.";
  } else if (verdict.query_class == QueryClass::path_nl) {
    reason += fmt::format(
        "It meets condition C2, but its rewinding {} does not begin with it, so certainty is "
        "NL-complete.",
        spelled(verdict.rewinding));
  } else {
    reason +=
        "Every rewinding contains it, but it breaks condition C2, so certainty is PTIME-complete.";
  }
  return classified(verdict.query_class, reason, one_fact_per_atom(query, "path"));
}

}  // namespace

std::optional<Classification> classify_in_known_family(const Query& query, const Budget& budget,
                                                       Witness witness) {
  if (const auto pair = as_two_atom_query(query)) return classify_two_atoms(*pair, budget, witness);
  if (query.is_self_join_free()) return classify_self_join_free(query);
  if (const auto word = as_path_word(query)) return classify_path_query(query, *word);
  return std::nullopt;
}

AtomSet atoms_behind_hardness(const Query& query, QueryClass query_class) {
  const auto only = [](std::size_t atom) { return AtomSet{1} << atom; };
  if (query_class == QueryClass::strong_attack_cycle) {
    const Attack attack = worst_mutual_attack(attack_graph(query)).value();
    return only(attack.from) | only(attack.to);
  }
  if (query_class != QueryClass::path_hard) return ~AtomSet{0};
  const std::vector<std::size_t> path = atoms_along_path(query);
  const PathVerdict verdict = classify_path(as_path_word(query).value());
  return only(path.front()) | only(path[verdict.loop_start]) | only(path[verdict.loop_end]);
}

Classification unclassified(std::string_view cause) {
  return classified(QueryClass::unknown,
                    fmt::format("{}. `solve` still answers it exactly.", cause));
}

bool is_two_way_determined(const Query& query) {
  const std::optional<TwoAtomQuery> pair = as_two_atom_query(query);
  return pair && syntactic_case(*pair) == SyntacticCase::two_way_determined;
}

std::uint64_t k_for_key_length(std::size_t key_length) {
  if (key_length > 3) return CompleteAlgorithm::huge_k;
  std::uint64_t kappa = 1;
  for (std::size_t i = 0; i < key_length; ++i) kappa *= key_length;
  return (std::uint64_t{1} << (2 * kappa + 1)) + kappa - 1;
}

}  // namespace certus
