#include "verifier/check/queries/claimed_gadget.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "solver/query/lowering/plain_branches.hpp"

namespace certus {
namespace {

class GadgetReader {
 public:
  using Type = ClaimedGadget::Type;
  using Side = ClaimedGadget::Side;

  explicit GadgetReader(CertificateReader& reader) : reader_(reader) {}

  ClaimedGadget read(const Query& query) && {
    const std::optional<std::vector<Query>> branches = plain_branches(query);
    require(branches.has_value(),
            "gadgets are defined for queries whose only conditions are equalities");
    gadget_.relations = branches->front().relations;
    const std::vector<ElementId> answer = read_answer(branches->front().head.size());
    for (const Query& branch : *branches) add_constants(branch);
    read_elements("global", 0, Type::global);
    for (const Type port : {Type::port0, Type::port1, Type::port2}) {
      reader_.expect("port");
      const auto number = static_cast<std::int64_t>(port);
      require(reader_.number(0, 0, 2) == number, fmt::format("expected port {}", number));
      read_elements("port", 1, port);
    }
    read_fact("root", Side::down).end = 0;
    read_fact("leaf", Side::up).end = 1;
    read_fact("leaf", Side::up).end = 2;
    for (; reader_.at("down"); ++gadget_.inner_block_count) {
      read_fact("down", Side::down).block = gadget_.inner_block_count;
      read_fact("up", Side::up).block = gadget_.inner_block_count;
    }
    while (!reader_.at("end")) read_fact("forced", Side::forced);
    for (const Query& branch : *branches) add_branch(branch, answer);
    return std::move(gadget_);
  }

 private:
  /// Bounds the depth of the search for a choice without a solution.
  static constexpr std::size_t max_facts = 10'000;

  void require(bool condition, const std::string& cause) const {
    if (!condition) reader_.refuse(cause);
  }

  /// An element keeps the type with which it is first named.
  ElementId element(std::string_view name, Type type) {
    const auto [entry, added] = ids_.try_emplace(std::string(name));
    if (added) entry->second = gadget_.elements.add({entry->first, type});
    return entry->second;
  }

  std::vector<ElementId> elements_of_statement(std::size_t first_word, Type type) {
    std::vector<ElementId> elements;
    for (const CertificateReader::Word& word : std::span(reader_.words()).subspan(first_word)) {
      require(!word.is_null, "NULL is not an element");
      elements.push_back(element(word.text, type));
    }
    return elements;
  }

  std::vector<ElementId> read_answer(std::size_t size) {
    if (size == 0) return {};
    reader_.expect("answer");
    std::vector<ElementId> answer = elements_of_statement(0, Type::global);
    require(answer.size() == size, fmt::format("the answer must have {} values", size));
    reader_.advance();
    return answer;
  }

  void add_constants(const Query& branch) {
    for (const Atom& atom : branch.atoms) {
      for (const Term& term : atom.terms) {
        if (const auto* constant = std::get_if<Constant>(&term))
          element(constant->text, Type::global);
      }
    }
  }

  void read_elements(std::string_view keyword, std::size_t first_word, Type type) {
    reader_.expect(keyword);
    for (const ElementId id : elements_of_statement(first_word, type)) {
      require(gadget_.elements[id].type == type,
              fmt::format("the element '{:.40}' is a constant, or has another type",
                          gadget_.elements[id].name));
    }
    reader_.advance();
  }

  ClaimedGadget::Fact& read_fact(std::string_view keyword, Side side) {
    reader_.expect(keyword);
    require(gadget_.facts.size() < max_facts,
            fmt::format("there are more than {} facts", max_facts));
    require(!reader_.words().empty(), "a fact starts with its relation");
    const std::string_view name = reader_.words().front().text;
    const auto relation = std::ranges::find(gadget_.relations, name, &Signature::name);
    require(relation != gadget_.relations.end(),
            fmt::format("the query has no relation '{:.40}'", name));
    require(reader_.words().size() == relation->arity + 1,
            fmt::format("a fact of {} has {} values", relation->name, relation->arity));
    gadget_.facts.push_back({to_id<RelationId>(relation - gadget_.relations.begin()),
                             elements_of_statement(1, Type::own), side});
    reader_.advance();
    return gadget_.facts.back();
  }

  /// A branch whose head cannot give the answer has no solution, and is left out.
  void add_branch(const Query& branch, std::span<const ElementId> answer) {
    std::map<VariableId, ElementId> fixed;
    for (std::size_t i = 0; i < answer.size(); ++i) {
      if (fixed.emplace(branch.head[i], answer[i]).first->second != answer[i]) return;
    }
    std::vector<ClaimedGadget::Pattern> left;
    for (const Atom& atom : branch.atoms) {
      ClaimedGadget::Pattern& pattern = left.emplace_back(ClaimedGadget::Pattern{atom.relation});
      for (const Term& term : atom.terms) {
        const auto* variable = std::get_if<VariableId>(&term);
        if (variable != nullptr && !fixed.contains(*variable)) {
          pattern.places.emplace_back(*variable);
        } else {
          pattern.places.emplace_back(variable != nullptr ? fixed.at(*variable)
                                                          : ids_.at(std::get<Constant>(term).text));
        }
      }
    }
    gadget_.branches.push_back(parts_of(std::move(left), branch.variables.size()));
  }

  /// Of the atoms that can come next, one with the fewest facts does.
  [[nodiscard]] std::vector<ClaimedGadget::Part> parts_of(std::vector<ClaimedGadget::Pattern> left,
                                                          std::size_t variable_count) const {
    IdVector<RelationId, std::size_t> sizes(gadget_.relations.size());
    for (const ClaimedGadget::Fact& fact : gadget_.facts) ++sizes[fact.relation];
    std::set<ClaimedGadget::Place> reached;
    const auto is_apart = [&](const ClaimedGadget::Pattern& atom) {
      return std::ranges::none_of(atom.places, [&](const ClaimedGadget::Place& place) {
        return std::holds_alternative<VariableId>(place) && reached.contains(place);
      });
    };
    std::vector<ClaimedGadget::Part> parts;
    while (!left.empty()) {
      const auto next = std::ranges::min_element(left, {}, [&](const ClaimedGadget::Pattern& atom) {
        return std::pair(is_apart(atom), sizes[atom.relation]);
      });
      if (is_apart(*next)) parts.push_back({{}, variable_count});
      reached.insert(next->places.begin(), next->places.end());
      parts.back().atoms.push_back(std::move(*next));
      left.erase(next);
    }
    return parts;
  }

  CertificateReader& reader_;
  ClaimedGadget gadget_;
  std::map<std::string, ElementId> ids_;
};

/// Tries every fact for every atom.
struct NestedLoops {
  bool extend() {
    if (matched.size() == part.atoms.size()) return true;
    const ClaimedGadget::Pattern& atom = part.atoms[matched.size()];
    const std::size_t bound_before = bound.size();
    for (const ClaimedGadget::Fact& fact : gadget.facts) {
      ticker.tick();
      matched.push_back(&fact);
      if (bind(atom, fact) && descend(matched) && extend()) return true;
      matched.pop_back();
      for (; bound.size() > bound_before; bound.pop_back()) valuation[bound.back()].reset();
    }
    return false;
  }

  bool bind(const ClaimedGadget::Pattern& atom, const ClaimedGadget::Fact& fact) {
    if (atom.relation != fact.relation) return false;
    for (std::size_t i = 0; i < atom.places.size(); ++i) {
      const auto* variable = std::get_if<VariableId>(&atom.places[i]);
      if (variable != nullptr && !valuation[*variable]) {
        valuation[*variable] = fact.values[i];
        bound.push_back(*variable);
      }
      const ElementId wanted =
          variable != nullptr ? *valuation[*variable] : std::get<ElementId>(atom.places[i]);
      if (wanted != fact.values[i]) return false;
    }
    return true;
  }

  const ClaimedGadget& gadget;
  const ClaimedGadget::Part& part;
  const ClaimedGadget::Descend& descend;
  Ticker& ticker;
  IdVector<VariableId, std::optional<ElementId>> valuation;
  std::vector<VariableId> bound;
  std::vector<const ClaimedGadget::Fact*> matched;
};

}  // namespace

ClaimedGadget ClaimedGadget::read(CertificateReader& reader, const Query& query) {
  return GadgetReader(reader).read(query);
}

std::string ClaimedGadget::describe(const Fact& fact) const {
  std::string text = relations[fact.relation].name + '(';
  for (std::size_t i = 0; i < fact.values.size(); ++i) {
    if (i > 0) text += i == key(fact).size() ? " | " : ",";
    text += fmt::format("{:.40}", elements[fact.values[i]].name);
  }
  return text + ')';
}

bool ClaimedGadget::has_solution(const Part& part, const Descend& descend, Ticker& ticker) const {
  NestedLoops loops{*this, part, descend, ticker};
  loops.valuation.resize(part.variable_count);
  return loops.extend();
}

}  // namespace certus
