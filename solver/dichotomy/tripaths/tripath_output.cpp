#include "solver/dichotomy/tripaths/tripath_output.hpp"

#include <fmt/core.h>

#include "solver/dichotomy/classes/element_names.hpp"
#include "solver/dichotomy/tripaths/candidate.hpp"
#include "solver/formats/certificate_writer.hpp"
#include "solver/query/atoms/query_text.hpp"

namespace certus {
namespace {

IdVector<ElementId, std::string> tripath_element_names(const NiceTripath& nice,
                                                       const std::array<std::string, 3>& centre,
                                                       const std::array<std::string, 3>& ends) {
  IdVector<ElementId, std::string> names(nice.tripath.element_bound);
  for (std::size_t i = 0; i < 3; ++i) {
    std::string& central = names[nice.centre_elements[i]];
    if (central.empty()) central = centre[i];
    names[nice.end_elements[i]] = ends[i];
  }
  std::size_t numbered = 0;
  for (const ElementId element : IdRange<ElementId>(1, names.size())) {
    if (names[element].empty()) names[element] = std::to_string(++numbered);
  }
  return names;
}

class TripathPicture {
 public:
  TripathPicture(const Query& query, const NiceTripath& nice)
      : query_(query), tripath_(nice.tripath), places_(tripath_.facts.size()) {
    const std::string centre = unused_stem(query, 'c');
    const std::string end = unused_stem(query, 'p');
    names_ = tripath_element_names(nice, {centre + '1', centre + '2', centre + '3'},
                                   {end + '0', end + '1', end + '2'});
  }

  Figure figure() && {
    figure_.title =
        fmt::format("A nice {}-tripath of {}", to_text(tripath_.shape), format_query(query_));
    for (const TripathBlock& block : tripath_.blocks) add_block(block);
    for (const TripathBlock& block : tripath_.blocks) {
      if (block.parent) add_solution(*tripath_.blocks[*block.parent].a, *block.b);
    }
    // A fork gets this line too, unseen, as it puts the block of d above that of f.
    const Stroke stroke = tripath_.shape == CentreShape::fork ? Stroke::hidden : Stroke::strong;
    figure_.lines.push_back({places_[tripath_.d], places_[tripath_.f], Arrows::back, stroke, true});
    return std::move(figure_);
  }

 private:
  void add_block(const TripathBlock& block) {
    const BoxId box = figure_.boxes.add({});
    // d goes at the bottom of its box, to face f.
    for (const auto& fact :
         block.b == tripath_.d ? std::array{block.a, block.b} : std::array{block.b, block.a}) {
      if (!fact) continue;
      places_[*fact] = {box, figure_.boxes[box].facts.size()};
      figure_.boxes[box].facts.push_back(shown(*fact));
    }
  }

  [[nodiscard]] FigureFact shown(FactId id) const {
    FigureFact fact{query_.relations.front().name, {}, tripath_.key_length};
    for (const ElementId value : tripath_.facts[id]) fact.values.push_back(names_[value]);
    const std::array centre{tripath_.d, tripath_.e, tripath_.f};
    for (std::size_t i = 0; i < 3; ++i) {
      if (id == centre[i]) {
        fact.mark = "def"[i];
        fact.shade = Shade::amber;
      } else if (id == tripath_.ends[i]) {
        fact.mark = i == 0 ? "root" : "leaf";
        fact.shade = Shade::blue;
      }
    }
    return fact;
  }

  /// The line runs down the tree, which gives the layout; its arrows follow the solution.
  void add_solution(FactId above, FactId below) {
    const TwoAtomQuery query = *as_two_atom_query(query_);
    const bool down = is_solution(query, tripath_.facts[above], tripath_.facts[below]);
    const bool up = is_solution(query, tripath_.facts[below], tripath_.facts[above]);
    Arrows arrows = Arrows::both;
    if (down != up) arrows = down ? Arrows::forward : Arrows::back;
    figure_.lines.push_back({places_[above], places_[below], arrows,
                             above == tripath_.e ? Stroke::strong : Stroke::plain});
  }

  const Query& query_;
  const Tripath& tripath_;
  IdVector<ElementId, std::string> names_;
  IdVector<FactId, FigurePlace> places_;
  Figure figure_;
};

}  // namespace

void write_tripath_certificate(std::ostream& out, const Query& query, const NiceTripath& nice) {
  const Tripath& tripath = nice.tripath;
  const IdVector<ElementId, std::string> names =
      tripath_element_names(nice, {"x", "y", "z"}, {"u", "v", "w"});
  CertificateWriter writer(out, "tripath", query);
  const auto write_elements = [&](std::string_view keyword, std::span<const ElementId> elements) {
    StatementText& text = writer.statement(keyword);
    for (const ElementId element : elements) text.text(names[element]);
  };
  writer.statement("shape").text(to_text(tripath.shape));
  write_elements("centre-elements", nice.centre_elements);
  write_elements("end-elements", nice.end_elements);
  for (const BlockId id : tripath.blocks.ids()) {
    const TripathBlock& block = tripath.blocks[id];
    StatementText& text = writer.statement("block").number(raw(id) + 1);
    if (block.parent) text.number(raw(*block.parent) + 1);
    if (block.a) write_elements("a", tripath.facts[*block.a]);
    if (block.b) write_elements("b", tripath.facts[*block.b]);
  }
  writer.finish();
}

Figure tripath_figure(const Query& query, const NiceTripath& nice) {
  return TripathPicture(query, nice).figure();
}

}  // namespace certus
