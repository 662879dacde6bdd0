#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "solver/dichotomy/gadgets/flat_query.hpp"
#include "solver/dichotomy/gadgets/gadget.hpp"
#include "solver/dichotomy/gadgets/step_counter.hpp"

namespace certus {

enum class DraftRole : std::uint8_t {
  forced,
  down,
  up,
  /// The same fact as its `mate`, which stands for it.
  repeated,
};

struct DraftFact {
  /// Where its values start.
  std::uint32_t first = 0;
  std::uint32_t key_length = 0;
  std::uint32_t arity = 0;
  RelationId relation{};
  /// For the later fact of an inner block, the earlier one.
  FactId mate = no_id<FactId>;
  DraftRole role = DraftRole::forced;
};

/// A candidate for a gadget while it grows: the most general database made of copies of the query
/// that some moves put together. Once its arrays are large enough, no call allocates.
class Draft {
 public:
  /// `query` must outlive the draft.
  explicit Draft(const FlatQuery& query) : query_(&query) {}

  /// Starts afresh with two copies that are entered at one fact, the tip of arm 0. Their exits are
  /// the tips of arms 1 and 2. This and `extend` return false if the atoms do not unify.
  bool start(const Move& left, const Move& right);
  /// Adds a copy whose entry joins the block of the arm's tip, and whose exit is the new tip.
  bool extend(std::size_t arm, const Move& move);
  /// Chases the forced facts, and gives each element the most private type that the ends and the
  /// forced facts allow. False if blocks or facts coincide, which no further move can mend.
  bool settle(StepCounter& steps);
  /// Becomes a copy of `other`, which is of the same query.
  void assign(const Draft& other);

  // The rest require a settled draft.

  [[nodiscard]] const IdVector<FactId, DraftFact>& facts() const { return facts_; }
  [[nodiscard]] std::span<const Slot> values(const DraftFact& fact) const {
    return {values_.data() + fact.first, fact.arity};
  }
  [[nodiscard]] PortSet ports(Slot element) const { return ports_[element]; }
  [[nodiscard]] const std::array<FactId, port_count>& ends() const { return tips_; }

  /// How many ends lack their port in the key, or do not tell their copy.
  [[nodiscard]] std::size_t broken_end_count() const;
  [[nodiscard]] bool has_identifying_inner_keys() const;

  /// Its elements get names that no variable or constant of `named_unlike` has.
  [[nodiscard]] Gadget to_gadget(const Query& named_unlike) const;

 private:
  struct Copy {
    FactId first{};
    const Move* move = nullptr;
  };
  enum class Chase { failed, changed, done };

  FactId add_atoms(std::span<const FlatAtom> atoms, Slot shift);
  /// Returns the entry and the exit.
  std::array<FactId, 2> add_copy(const Move& move, DraftRole entry_role, DraftRole exit_role);
  Slot find(Slot element);
  bool unify(const DraftFact& a, const DraftFact& b, std::uint32_t length);
  [[nodiscard]] bool agree(const DraftFact& a, const DraftFact& b, std::uint32_t length) const;
  Chase chase_once();
  void assign_ports(StepCounter& steps);
  [[nodiscard]] PortSet ports_of(const DraftFact& fact, std::uint32_t length) const;

  const FlatQuery* query_;
  IdVector<FactId, DraftFact> facts_;
  std::vector<Slot> values_;
  /// A union-find over the elements, each set named by its least, so by its constant.
  std::vector<Slot> parents_;
  std::vector<Copy> copies_;
  std::array<FactId, port_count> tips_{};
  std::vector<PortSet> ports_;
  /// An open-addressed table of one fact for each block.
  std::vector<FactId> blocks_;
};

}  // namespace certus
