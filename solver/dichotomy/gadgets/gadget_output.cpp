#include "solver/dichotomy/gadgets/gadget_output.hpp"

#include <algorithm>

#include "solver/formats/certificate_writer.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/query/lowering/plain_branches.hpp"

namespace certus {

IdVector<RelationId, Signature> gadget_relations(const Query& query) {
  return plain_branches(query).value().front().relations;
}

void write_gadget_certificate(std::ostream& out, const Query& query, const Gadget& gadget) {
  const auto relations = gadget_relations(query);
  CertificateWriter writer(out, "gadget", query);
  if (!gadget.answer.empty()) {
    StatementText& text = writer.statement("answer");
    for (const std::string& value : gadget.answer) text.text(value);
  }
  const auto list_elements = [&](StatementText& text, PortSet ports) {
    for (const GadgetElement& element : gadget.elements) {
      if (element.ports == ports) text.text(element.name);
    }
  };
  list_elements(writer.statement("global"), global_element);
  for (std::size_t port = 0; port < port_count; ++port) {
    list_elements(writer.statement("port").number(static_cast<std::int64_t>(port)),
                  only_port(port));
  }
  const auto write_fact = [&](std::string_view keyword, FactId fact) {
    StatementText& text =
        writer.statement(keyword).text(relations[gadget.facts[fact].relation].name);
    for (const ElementId value : gadget.facts[fact].values) text.text(gadget.elements[value].name);
  };
  write_fact("root", gadget.ends[0]);
  write_fact("leaf", gadget.ends[1]);
  write_fact("leaf", gadget.ends[2]);
  for (const InnerBlock& block : gadget.inner) {
    write_fact("down", block.down);
    write_fact("up", block.up);
  }
  for (const FactId fact : gadget.forced) write_fact("forced", fact);
  writer.finish();
}

Figure gadget_figure(const Query& query, const Gadget& gadget) {
  const auto relations = gadget_relations(query);
  Figure figure{"A fork gadget of " + format_query(query)};
  IdVector<FactId, FigurePlace> places(gadget.facts.size());
  const auto add_to_last_box = [&](FactId id, std::string mark, Shade shade) {
    const Signature& relation = relations[gadget.facts[id].relation];
    FigureFact fact{relation.name, {}, relation.key_length, std::move(mark), shade};
    for (const ElementId value : gadget.facts[id].values)
      fact.values.push_back(gadget.elements[value].name);
    places[id] = {figure.boxes.ids().back(), figure.boxes.back().facts.size()};
    figure.boxes.back().facts.push_back(std::move(fact));
  };
  for (const FactId end : gadget.ends) {
    figure.boxes.emplace_back();
    add_to_last_box(end, end == gadget.ends[0] ? "root" : "leaf", Shade::blue);
  }
  const FactId centre = gadget.links.front().down;
  for (const InnerBlock& block : gadget.inner) {
    figure.boxes.emplace_back();
    add_to_last_box(block.up, "up", Shade::white);
    add_to_last_box(block.down, "down", block.down == centre ? Shade::amber : Shade::white);
  }
  const auto add_forced = [&](const std::vector<FactId>& facts) {
    const BoxId box = figure.boxes.add({.is_block = false});
    for (const FactId fact : facts) add_to_last_box(fact, "", Shade::grey);
    return FigurePlace{box};
  };
  std::vector<FactId> unlinked = gadget.forced;
  for (const GadgetLink& link : gadget.links) {
    const Stroke stroke = link.down == centre ? Stroke::strong : Stroke::plain;
    FigurePlace from = places[link.down];
    if (!link.forced.empty()) {
      figure.lines.push_back({from, add_forced(link.forced), Arrows::none, stroke});
      from = figure.lines.back().to;
    }
    figure.lines.push_back({from, places[link.up], Arrows::forward, stroke});
    for (const FactId fact : link.forced) std::erase(unlinked, fact);
  }
  if (!unlinked.empty()) add_forced(unlinked);
  return figure;
}

}  // namespace certus
