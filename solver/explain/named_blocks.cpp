#include "solver/explain/named_blocks.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace certus {
namespace {

using Binding = IdVector<VariableId, std::optional<ElementId>>;

/// If the key is known, the rest need not fit: its rows show what stands in the way.
std::optional<BlockId> only_block(const Atom& atom, const Binding& binding,
                                  const Database& database) {
  std::vector<std::pair<std::size_t, ElementId>> wanted;
  for (std::size_t i = 0; i < atom.terms.size(); ++i) {
    if (i > 0 && i == database.signatures()[atom.relation].key_length && wanted.size() == i) break;
    if (const auto* constant = std::get_if<Constant>(&atom.terms[i])) {
      wanted.emplace_back(i, database.dictionary().find(constant->text).value_or(no_id<ElementId>));
    } else if (const auto element = binding[std::get<VariableId>(atom.terms[i])]) {
      wanted.emplace_back(i, *element);
    }
  }
  if (wanted.empty()) return std::nullopt;
  std::optional<BlockId> found;
  for (const FactId fact : database.facts(atom.relation)) {
    const auto values = database.values(fact);
    const auto fits = [&](const auto& cell) { return values[cell.first] == cell.second; };
    if (!std::ranges::all_of(wanted, fits)) continue;
    if (found && found != database.blocks().block_of(fact)) return std::nullopt;
    found = database.blocks().block_of(fact);
  }
  return found;
}

}  // namespace

std::vector<BlockId> named_blocks(const Query& query, const Database& database,
                                  std::span<const ElementId> answer) {
  Binding binding(query.variables.size());
  for (std::size_t i = 0; i < answer.size() && !query.as_union; ++i) {
    binding[query.head[i]] = answer[i];
  }
  std::vector<BlockId> blocks;
  std::vector<bool> is_placed(query.atoms.size());
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    for (std::size_t i = 0; i < query.atoms.size(); ++i) {
      const Atom& atom = query.atoms[i];
      const auto block = is_placed[i] ? std::nullopt : only_block(atom, binding, database);
      if (!block) continue;
      is_placed[i] = true;
      if (std::ranges::count(blocks, *block) == 0) blocks.push_back(*block);
      const auto facts = database.blocks().facts(*block);
      for (std::size_t position = 0; position < atom.terms.size() && facts.size() == 1;
           ++position) {
        const auto* variable = std::get_if<VariableId>(&atom.terms[position]);
        if (variable == nullptr || binding[*variable]) continue;
        binding[*variable] = database.values(facts.front())[position];
        has_grown = true;
      }
    }
  }
  return blocks;
}

}  // namespace certus
