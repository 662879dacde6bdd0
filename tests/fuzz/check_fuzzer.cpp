// The input is a `.cqa` text, a line "---" and a certificate. Whatever the checker accepts is
// compared with a walk through all repairs.

#include <algorithm>

#include "solver/conflicts/join.hpp"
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

/// Nothing if the instance is too large for that.
std::optional<bool> certain_by_definition(const Query& query, const Database& database) {
  const Blocks& blocks = database.blocks();
  if (query.atoms.size() > 4 || blocks.fact_count() > 24) return std::nullopt;
  const Solutions solutions = list_solutions(query, database);

  std::vector<std::size_t> sizes;
  for (const BlockId block : blocks.ids()) sizes.push_back(blocks.facts(block).size());
  std::vector<std::size_t> repair(sizes.size());
  const auto is_kept = [&](FactId fact) {
    const BlockId block = blocks.block_of(fact);
    return blocks.facts(block)[repair[raw(block)]] == fact;
  };
  const auto survives = [&](SolutionId solution) {
    return std::ranges::all_of(solutions[solution], is_kept);
  };
  do {
    if (std::none_of(solutions.ids().begin(), solutions.ids().end(), survives)) return false;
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
    const Instance instance =
        load_bytes({.fallback = reader.statement()}, "data.cqa", input.substr(0, cut),
                   {.schema = reader.completed({}), .prune = false}, budget);
    Established result =
        check_certificate(reader, instance.query, &instance.database, budget, instance.row_counts);
    if (result.claim == "certain" || result.claim == "not-certain") {
      expect(
          certain_by_definition(instance.query, instance.database) != (result.claim != "certain"),
          "an accepted certificate tells the truth");
    }
    return result;
  });
}

}  // namespace certus
