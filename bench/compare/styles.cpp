// The main colours are Okabe and Ito's, for readers with any colour vision. Cert_k is in blues and
// `combined` in purples, and the shape tells k. Other programs have colours that no algorithm has.

#include "bench/compare/styles.hpp"

#include <algorithm>
#include <array>

#include "verifier/campaign/instances/stable_hash.hpp"

namespace certus::compare {
namespace {

constexpr std::size_t shape_count = static_cast<std::size_t>(MarkShape::inverted_triangle) + 1;

/// The first colour is for deepening.
CurveStyle style_by_k(std::span<const std::string_view> colours, std::optional<std::uint64_t> k) {
  if (!k) return {colours.front(), MarkShape::circle};
  return {colours[1 + (*k - 1) % (colours.size() - 1)], static_cast<MarkShape>(*k % shape_count)};
}

CurveStyle own_style(const Contender& contender) {
  constexpr std::array<std::string_view, 7> blues{"#0072b2", "#8fa9bd", "#56b4e9", "#3b4fe0",
                                                  "#0b2a63", "#00a5b5", "#6c8cff"};
  constexpr std::array<std::string_view, 5> purples{"#cc79a7", "#c5a3d9", "#9b51c9", "#5c1f87",
                                                    "#e64ba6"};
  switch (contender.algorithm) {
    case Algorithm::cert: return style_by_k(blues, contender.k);
    case Algorithm::combined: return style_by_k(purples, contender.k);
    case Algorithm::sat:
      return contender.plain_encoding ? CurveStyle{"#e69f00", MarkShape::inverted_triangle}
                                      : CurveStyle{"#d55e00", MarkShape::square};
    case Algorithm::matching: return {"#009e73", MarkShape::diamond};
    case Algorithm::enumerate: return {"#8a8a8a", MarkShape::triangle};
    case Algorithm::automatic: break;
  }
  return {"#222222", MarkShape::circle};
}

}  // namespace

CurveStyle style_of(std::span<const Contender> contenders, std::size_t index) {
  const auto is_outsider = [](const Contender& one) { return one.kind != Contender::Kind::certus; };
  const Contender& contender = contenders[index];
  if (!is_outsider(contender)) return own_style(contender);
  constexpr std::array<std::string_view, 7> colours{"#b2182b", "#8c6d31", "#7a9a01", "#ff5c8a",
                                                    "#5d3a1a", "#1b5e20", "#b8a000"};
  // Two names may draw one colour, so the shapes are dealt in turn.
  const auto earlier = std::ranges::count_if(contenders.first(index), is_outsider);
  return {colours.at(stable_hash(contender.name()) % colours.size()),
          static_cast<MarkShape>((2 + static_cast<std::size_t>(earlier)) % shape_count)};
}

}  // namespace certus::compare
