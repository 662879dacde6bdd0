// The input is a `.cqa` text, a line "---" and a certificate. Whatever the checker accepts is
// compared with a walk through all repairs.

#include <algorithm>

#include "solver/sources/loader/load.hpp"
#include "tests/fuzz/fuzzer.hpp"
#include "verifier/check/certificate_check.hpp"

namespace certus {
namespace {

/// Counts through all choices of a digit below each bound. False after the last.
bool next_choice(std::vector<std::size_t>& digits, const std::vector<std::size_t>& bounds) {
  for (std::size_t i = 0; i < digits.size(); ++i) {
    if (++digits[i] < bounds[i]) return true;
    digits[i] = 0;
  }
  return false;
}

bool is_solution(const Query& query, const Database& database, std::span<const std::size_t> facts) {
  IdVector<VariableId, std::optional<ElementId>> bound(query.variables.size());
  for (std::size_t i = 0; i < facts.size(); ++i) {
    const auto fact = to_id<FactId>(facts[i]);
    if (database.relation_of(fact) != query.atoms[i].relation) return false;
    const Term* term = query.atoms[i].terms.data();
    for (const ElementId value : database.values(fact)) {
      if (const auto* constant = std::get_if<Constant>(term)) {
        if (database.dictionary().find(constant->text) != value) return false;
      } else {
        auto& earlier = bound[std::get<VariableId>(*term)];
        if (earlier && (earlier != value || value == null_element)) return false;
        earlier = value;
      }
      ++term;
    }
  }
  return true;
}

/// Nothing if the instance is too large for that.
std::optional<bool> certain_by_definition(const Query& query, const Database& database) {
  const Blocks& blocks = database.blocks();
  if (query.atoms.size() > 3 || blocks.fact_count() > 24) return std::nullopt;
  if (blocks.fact_count() == 0) return false;
  std::vector<std::vector<std::size_t>> solutions;
  std::vector<std::size_t> facts(query.atoms.size());
  const std::vector<std::size_t> fact_counts(facts.size(), blocks.fact_count());
  do {
    if (is_solution(query, database, facts)) solutions.push_back(facts);
  } while (next_choice(facts, fact_counts));

  std::vector<std::size_t> sizes;
  for (const BlockId block : blocks.ids()) sizes.push_back(blocks.facts(block).size());
  std::vector<std::size_t> repair(sizes.size());
  const auto is_kept = [&](std::size_t fact) {
    const BlockId block = blocks.block_of(to_id<FactId>(fact));
    return raw(blocks.facts(block)[repair[raw(block)]]) == fact;
  };
  const auto survives = [&](const auto& solution) {
    return std::ranges::all_of(solution, is_kept);
  };
  do {
    if (std::ranges::none_of(solutions, survives)) return false;
  } while (next_choice(repair, sizes));
  return true;
}

}  // namespace

void fuzz(std::string_view input) {
  constexpr std::string_view divider = "\n---\n";
  const std::size_t cut = input.find(divider);
  const bool has_data = cut != std::string_view::npos;
  unless_refused([&] {
    const Budget budget = Budget{.memory_bytes = 1 << 26}.within(2);
    CertificateReader reader(has_data ? input.substr(cut + divider.size()) : input, "certificate");
    if (!certificate_needs_data(reader.kind())) {
      return check_certificate(reader, reader.query(), nullptr, budget);
    }
    const Instance instance = parse_instance(input.substr(0, cut), {.fallback = reader.query()});
    Established result = check_certificate(reader, instance.query, &instance.database, budget);
    if (result.claim == "certain" || result.claim == "not-certain") {
      expect(
          certain_by_definition(instance.query, instance.database) != (result.claim != "certain"),
          "an accepted certificate tells the truth");
    }
    return result;
  });
}

}  // namespace certus
