#include "solver/dichotomy/tripaths/tripath_output.hpp"

#include <fmt/core.h>

#include "solver/dichotomy/tripaths/candidate.hpp"
#include "solver/formats/certificate_writer.hpp"
#include "solver/formats/drawing.hpp"
#include "solver/query/atoms/query_text.hpp"

namespace certus {
namespace {

IdVector<ElementId, std::string> tripath_element_names(const NiceTripath& nice) {
  IdVector<ElementId, std::string> names(nice.tripath.element_bound);
  for (std::size_t i = 0; i < 3; ++i) {
    std::string& central = names[nice.centre_elements[i]];
    if (central.empty()) central = "xyz"[i];
    names[nice.end_elements[i]] = "uvw"[i];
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
      : query_(query),
        tripath_(nice.tripath),
        names_(tripath_element_names(nice)),
        nodes_(tripath_.facts.size()) {}

  std::string dot() && {
    dot_ = fmt::format(
        "digraph tripath {{\n"
        "  graph [label={}, labelloc=t, fontname=Helvetica, fontsize=14, rankdir=LR, pad=0.2,\n"
        "         ranksep=0.55, nodesep=0.5];\n"
        "  node [shape=plain, fontname=Helvetica, fontsize=12];\n"
        "  edge [color=\"#555555\", arrowsize=0.8];\n",
        dot_string(fmt::format("A nice {}-tripath of {}\n ", to_text(tripath_.shape),
                               format_query(query_))));
    for (const BlockId block : tripath_.blocks.ids()) add_block(block);
    for (const TripathBlock& block : tripath_.blocks) {
      if (block.parent) add_solution(*tripath_.blocks[*block.parent].a, *block.b);
    }
    // A fork gets this edge too, unseen, as it puts the block of d above that of f.
    dot_ += fmt::format(
        "  {{ rank=same; {} -> {} [{}]; }}\n", nodes_[tripath_.d], nodes_[tripath_.f],
        tripath_.shape == CentreShape::fork ? "style=invis"
                                            : fmt::format("dir=back, {}", central_edge));
    return std::move(dot_) + "}\n";
  }

 private:
  static constexpr std::string_view central_edge = "color=\"#b45309\", penwidth=1.8";

  void add_block(BlockId id) {
    const TripathBlock& block = tripath_.blocks[id];
    const std::string node = fmt::format("block{}", raw(id) + 1);
    dot_ += fmt::format(
        R"(  {} [label=<<table border="0" cellborder="1" cellspacing="0" cellpadding="5">)", node);
    // d goes at the bottom of its box, to face f.
    for (const auto& fact :
         block.b == tripath_.d ? std::array{block.a, block.b} : std::array{block.b, block.a}) {
      if (!fact) continue;
      nodes_[*fact] = node;
      add_fact(*fact);
    }
    dot_ += "</table>>];\n";
  }

  void add_fact(FactId fact) {
    const std::array centre{tripath_.d, tripath_.e, tripath_.f};
    std::string mark;
    std::string_view fill = "white";
    for (std::size_t i = 0; i < 3; ++i) {
      if (fact == centre[i]) {
        mark = fmt::format("<b>{}: </b>", "def"[i]);
        fill = "#fde9b8";
      } else if (fact == tripath_.ends[i]) {
        mark = i == 0 ? "<b>root: </b>" : "<b>leaf: </b>";
        fill = "#d6e8fa";
      }
    }
    std::string values;
    for (std::size_t i = 0; i < tripath_.facts[fact].size(); ++i) {
      if (i > 0) values += i == tripath_.key_length ? " | " : ",";
      values += names_[tripath_.facts[fact][i]];
    }
    dot_ += fmt::format(R"(<tr><td port="fact{}" bgcolor="{}">{}{}({})</td></tr>)", raw(fact), fill,
                        mark, escape_html(query_.relations.front().name), values);
  }

  /// The edge runs down the tree, which gives the layout; its arrows follow the solution.
  void add_solution(FactId above, FactId below) {
    const TwoAtomQuery query = *as_two_atom_query(query_);
    const bool down = is_solution(query, tripath_.facts[above], tripath_.facts[below]);
    const bool up = is_solution(query, tripath_.facts[below], tripath_.facts[above]);
    std::string style = "dir=both";
    if (down != up) style = down ? "dir=forward" : "dir=back";
    if (above == tripath_.e) style += fmt::format(", {}", central_edge);
    dot_ += fmt::format("  {}:fact{}:e -> {}:fact{}:w [{}];\n", nodes_[above], raw(above),
                        nodes_[below], raw(below), style);
  }

  const Query& query_;
  const Tripath& tripath_;
  IdVector<ElementId, std::string> names_;
  IdVector<FactId, std::string> nodes_;
  std::string dot_;
};

}  // namespace

void write_tripath_certificate(std::ostream& out, const Query& query, const NiceTripath& nice) {
  const Tripath& tripath = nice.tripath;
  const IdVector<ElementId, std::string> names = tripath_element_names(nice);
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

std::string tripath_dot(const Query& query, const NiceTripath& nice) {
  return TripathPicture(query, nice).dot();
}

}  // namespace certus
