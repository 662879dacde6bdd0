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

std::vector<std::size_t> atoms_along_path(const Query& query) {
  if (!query.is_boolean() || query.variables.size() != query.atoms.size() + 1) return {};
  IdVector<VariableId, const Atom*> leaving(query.variables.size());
  IdVector<VariableId, bool> entered(query.variables.size());
  for (const Atom& atom : query.atoms) {
    const Signature& signature = query.relations[atom.relation];
    if (signature.arity != 2 || signature.key_length != 1) return {};
    const auto* from = std::get_if<VariableId>(&atom.terms.front());
    const auto* to = std::get_if<VariableId>(&atom.terms.back());
    if (from == nullptr || to == nullptr || leaving[*from] != nullptr || entered[*to]) {
      return {};
    }
    leaving[*from] = &atom;
    entered[*to] = true;
  }
  // The atoms now form one path and, perhaps, some cycles.
  std::vector<std::size_t> path;
  const auto start =
      to_id<VariableId>(std::find(entered.begin(), entered.end(), false) - entered.begin());
  for (const Atom* atom = leaving[start]; atom != nullptr;
       atom = leaving[std::get<VariableId>(atom->terms.back())]) {
    path.push_back(atom - query.atoms.data());
  }
  if (path.size() < query.atoms.size()) path.clear();
  return path;
}

std::optional<PathWord> as_path_word(const Query& query) {
  PathWord word;
  for (const std::size_t atom : atoms_along_path(query)) word.push_back(query.atoms[atom].relation);
  return word.empty() ? std::nullopt : std::optional(word);
}

PathVerdict classify_path(const PathWord& word) {
  PathVerdict verdict;
  for (auto first = word.begin(); first != word.end(); ++first) {
    for (auto second = first + 1; second != word.end(); ++second) {
      if (*first != *second) continue;
      PathWord rewinding(word.begin(), second);
      rewinding.insert(rewinding.end(), first, word.end());
      if (!has_factor(rewinding, word)) {
        return {QueryClass::path_hard, rewinding, static_cast<std::size_t>(first - word.begin()),
                static_cast<std::size_t>(second - word.begin())};
      }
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
