#include "verifier/campaign/judging/claim.hpp"

#include <fmt/core.h>

#include <charconv>

#include "solver/dichotomy/classify.hpp"

namespace certus {

bool Claim::applies_to(const Query& query) const {
  return (kind != Kind::matching && kind != Kind::combined) || is_two_way_determined(query);
}

Claim parse_claim(std::string_view text) {
  constexpr std::size_t largest_k = 1'000'000;
  if (text == "theorems") return {};
  if (text == "matching") return {Claim::Kind::matching};
  const std::size_t colon = text.find(':');
  const std::string_view name = text.substr(0, colon);
  const std::string_view rest = colon == std::string_view::npos ? "" : text.substr(colon + 1);
  if (name == "exec" && rest.find_first_not_of(' ') != std::string_view::npos) {
    return {.kind = Claim::Kind::program, .program = std::string(rest)};
  }
  if (name == "cert" || name == "combined") {
    Claim claim{name == "cert" ? Claim::Kind::cert : Claim::Kind::combined};
    const char* const end = rest.data() + rest.size();
    const bool is_number = std::from_chars(rest.data(), end, claim.k).ptr == end;
    if (is_number && claim.k >= 1 && claim.k <= largest_k) return claim;
  }
  throw InputError(fmt::format(
      "a claim is cert:K, matching, combined:K or exec:PROGRAM, with K from 1 to {}; not '{}'",
      largest_k, text));
}

std::string to_text(const Claim& claim) {
  switch (claim.kind) {
    case Claim::Kind::cert: return fmt::format("cert:{}", claim.k);
    case Claim::Kind::matching: return "matching";
    case Claim::Kind::combined: return fmt::format("combined:{}", claim.k);
    case Claim::Kind::program: return "exec:" + claim.program;
    case Claim::Kind::theorems: break;
  }
  return "theorems";
}

}  // namespace certus
