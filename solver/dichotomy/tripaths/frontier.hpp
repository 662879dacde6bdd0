#pragma once

// A candidate grows only at its open keys: the tip of the current arm, and the central keys whose
// arms have not begun. An element outside them is dead: no later fact holds it, and it is never
// unified again. So all that matters of a partial candidate is its frontier, which speaks of live
// elements only, and a query has finitely many frontiers. See docs/internals/tripaths.md.

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "solver/dichotomy/tripaths/candidate.hpp"
#include "solver/dichotomy/tripaths/unifier.hpp"

namespace certus {

enum class CentralFact { d, e, f };

/// Whether a candidate may have solutions beyond those that a tripath requires.
enum class ExtraSolutions { allowed, forbidden };

/// A view of a frontier, with its live elements numbered by first occurrence in the open keys.
struct Frontier {
  using Cell = std::uint16_t;

  /// The open keys, and how far the choice of x, y and z has come.
  std::span<const Cell> outline;
  /// What the rest of the candidate must avoid: a set of records, the oldest first.
  std::span<const Cell> records;

  /// Whether this has the outline of `other` and only records that it has too. Whatever completes
  /// `other` then completes this.
  [[nodiscard]] bool subsumes(const Frontier& other) const;
  /// Forgets all but the newest `count` records, which admits more completions and never fewer.
  [[nodiscard]] Frontier with_newest_records(std::size_t count) const;
};

/// Computes frontiers. A call returns false if the candidate breaks a condition, which more
/// unification cannot mend; otherwise `result` holds until the next call.
class FrontierBuilder {
 public:
  /// Keeps the elements and records of a frontier within the range of a cell.
  static constexpr std::size_t max_arity = 4096;

  /// Unifies the centre. False if its keys coincide. `query` must outlive the calls below.
  bool set_centre(const TwoAtomQuery& query, CentreShape centre, ExtraSolutions extra);
  /// The bare centre, about to grow these arms in this order.
  bool start(std::span<const CentralFact> arms);
  /// Adds a step to the current arm.
  bool extend(Frontier from, Step step);
  /// Makes the tip of the current arm an end. After the last arm, true means a whole candidate.
  bool end_arm(Frontier from);

  [[nodiscard]] Frontier result() const { return {outline_, records_}; }

 private:
  using Cell = Frontier::Cell;
  using Cells = std::span<const Cell>;
  enum class Kind : Cell;
  struct Record;
  struct PositionPair {
    std::size_t first;
    std::size_t second;
  };

  static Record take_record(Cells& records);
  friend struct Frontier;

  void list_repeats();
  [[nodiscard]] Cells open_keys(Frontier frontier) const;
  void name_nodes();
  bool settle_marks(Cell escaped, Cells marks);
  void instantiate(const std::vector<VariableId>& atom, std::size_t first_node,
                   std::vector<Cell>& fact) const;
  void add_fresh(Kind kind, Cells fact);
  void add_fresh_roles(Cells fact);
  bool carry_records(Frontier from);
  bool keep_fresh();
  bool require_all(Cells pairs);
  bool require(Cell left, Cell right);
  bool forbid_collision(const Record& one, const Record& other);
  bool keep(const Record& record);
  void emit(Kind kind, Cells tuple);

  const TwoAtomQuery* query_ = nullptr;
  CentreShape centre_ = CentreShape::fork;
  ExtraSolutions extra_ = ExtraSolutions::allowed;
  /// Positions with the same variable: within A, within B, and from A to B.
  std::vector<PositionPair> repeats_in_a_, repeats_in_b_, shared_;
  /// d, e and f, over the nodes of the centre.
  std::array<std::vector<Cell>, 3> central_;

  // A call works on nodes: the elements of the old frontier, then the variables of a copy of q.
  Unifier unifier_;
  std::vector<Cell> open_nodes_;
  /// The element of each node. Those from `live_count_` on are dead.
  std::vector<Cell> names_;
  std::size_t live_count_ = 0;
  std::vector<Cell> marks_, node_marks_, leaving_, arriving_, renamed_;
  /// The records of the facts that the call adds, dead elements and all.
  std::vector<Cell> fresh_;
  /// The equalities of the record being put together, each packed into one number.
  std::vector<std::uint32_t> equalities_;
  std::vector<Cell> outline_, records_;
};

}  // namespace certus
