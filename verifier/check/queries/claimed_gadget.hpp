#pragma once

// A gadget as a certificate states it. Nothing here is known to hold but the arities and the types.

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/formats/certificate_text.hpp"

namespace certus {

struct ClaimedGadget {
  enum class Type { port0, port1, port2, global, own };
  enum class Side { forced, down, up };

  struct Element {
    std::string name;
    Type type = Type::own;
  };

  struct Fact {
    RelationId relation{};
    std::vector<ElementId> values;
    Side side = Side::forced;
    /// Which end it is, if any.
    std::optional<std::size_t> end;
    /// Which inner block it is in, if any.
    std::optional<std::size_t> block;
  };

  /// A variable, or the element of a constant or of a head variable.
  using Place = std::variant<VariableId, ElementId>;

  struct Pattern {
    RelationId relation{};
    std::vector<Place> places;
  };

  /// Atoms of which each shares a variable with an earlier one.
  struct Part {
    std::vector<Pattern> atoms;
    std::size_t variable_count = 0;
  };

  /// Reads the statements of a certificate, up to `end`. Throws `InvalidCertificate`.
  static ClaimedGadget read(CertificateReader& reader, const Query& query);

  [[nodiscard]] std::span<const ElementId> key(const Fact& fact) const {
    return std::span(fact.values).first(relations[fact.relation].key_length);
  }
  [[nodiscard]] std::string describe(const Fact& fact) const;

  /// Gets the facts of the first atoms of a part, and says whether to match more atoms.
  using Descend = std::function<bool(std::span<const Fact* const> matched)>;

  /// Whether the whole part has a solution at each beginning of which `descend` says yes.
  bool has_solution(const Part& part, const Descend& descend, Ticker& ticker) const;

  IdVector<RelationId, Signature> relations;
  IdVector<ElementId, Element> elements;
  /// The root, the two leaves, the down and the up fact of each inner block, then the forced facts.
  std::vector<Fact> facts;
  std::size_t inner_block_count = 0;
  /// The query holds if all parts of some branch do.
  std::vector<std::vector<Part>> branches;
};

}  // namespace certus
