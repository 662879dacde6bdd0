#include "solver/dichotomy/classes/path_query.hpp"

#include <algorithm>
#include <span>

namespace certus {
namespace {

using Letters = std::span<const RelationId>;

bool has_prefix(Letters word, Letters prefix) {
  return prefix.size() <= word.size() && std::ranges::equal(word.first(prefix.size()), prefix);
}

bool has_factor(Letters word, Letters factor) {
  return std::search(word.begin(), word.end(), factor.begin(), factor.end()) != word.end();
}

/// The second half of condition C2: whenever the word is u R v1 R v2 R w for three consecutive
/// occurrences of R, either v1 = v2 or Rw is a prefix of Rv1.
bool has_regular_loops(const PathWord& word) {
  for (auto first = word.begin(); first != word.end(); ++first) {
    const auto second = std::find(first + 1, word.end(), *first);
    if (second == word.end()) continue;
    const auto third = std::find(second + 1, word.end(), *first);
    if (third == word.end()) continue;
    const Letters loop(first, second);
    if (!std::ranges::equal(loop, Letters(second, third)) &&
        !has_prefix(loop, Letters(third, word.end()))) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::optional<PathWord> as_path_word(const Query& query) {
  if (!query.is_boolean() || query.variables.size() != query.atoms.size() + 1) return std::nullopt;
  IdVector<VariableId, const Atom*> leaving(query.variables.size());
  IdVector<VariableId, bool> entered(query.variables.size());
  for (const Atom& atom : query.atoms) {
    const Signature& signature = query.relations[atom.relation];
    if (signature.arity != 2 || signature.key_length != 1) return std::nullopt;
    const auto* from = std::get_if<VariableId>(&atom.terms.front());
    const auto* to = std::get_if<VariableId>(&atom.terms.back());
    if (from == nullptr || to == nullptr || leaving[*from] != nullptr || entered[*to]) {
      return std::nullopt;
    }
    leaving[*from] = &atom;
    entered[*to] = true;
  }
  // The atoms now form one path and, perhaps, some cycles.
  PathWord word;
  const auto start =
      to_id<VariableId>(std::find(entered.begin(), entered.end(), false) - entered.begin());
  for (const Atom* atom = leaving[start]; atom != nullptr;
       atom = leaving[std::get<VariableId>(atom->terms.back())]) {
    word.push_back(atom->relation);
  }
  return word.size() == query.atoms.size() ? std::optional(word) : std::nullopt;
}

PathVerdict classify_path(const PathWord& word) {
  PathVerdict verdict;
  for (auto first = word.begin(); first != word.end(); ++first) {
    for (auto second = first + 1; second != word.end(); ++second) {
      if (*first != *second) continue;
      PathWord rewinding(word.begin(), second);
      rewinding.insert(rewinding.end(), first, word.end());
      if (!has_factor(rewinding, word)) return {QueryClass::path_hard, rewinding};
      if (verdict.rewinding.empty() && !has_prefix(rewinding, word)) {
        verdict = {QueryClass::path_nl, rewinding};
      }
    }
  }
  if (verdict.query_class == QueryClass::path_nl && !has_regular_loops(word)) {
    return {QueryClass::path_ptime};
  }
  return verdict;
}

}  // namespace certus
