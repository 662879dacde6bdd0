#include "verifier/campaign/instances/trial.hpp"

#include <algorithm>
#include <array>

namespace certus {
namespace {

constexpr std::array<std::string_view, static_cast<std::size_t>(Check::crash) + 1> check_names{
    "classification", "oracle",     "certificate",   "hardness",      "soundness", "monotonicity",
    "completeness",   "definition", "claim-accepts", "claim-rejects", "crash"};

}  // namespace

std::string_view to_text(Check check) { return check_names.at(static_cast<std::size_t>(check)); }

std::optional<Check> check_named(std::string_view name) {
  const auto* const found = std::ranges::find(check_names, name);
  if (found == check_names.end()) return std::nullopt;
  return static_cast<Check>(found - check_names.begin());
}

}  // namespace certus
