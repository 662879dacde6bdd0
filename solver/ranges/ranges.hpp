#pragma once

// The least and the greatest value of each aggregate over all repairs.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solver/model/question.hpp"
#include "solver/ranges/optimise/minimiser.hpp"
#include "solver/ranges/rows/grouped_rows.hpp"

namespace certus {

/// The canonical spelling of a value; none for NULL.
using SpelledValue = std::optional<std::string>;

/// A repair, and a proof about all repairs.
struct RangeEvidence {
  /// In increasing order. Every other block keeps its first fact.
  std::vector<FactId> kept;
  BoundProof proof;
  /// The proof's weights are in units of 10^-scale.
  int scale = 0;
};

/// A minimum of no rows is NULL and lies above every value; a maximum of none lies below.
struct RangeEnd {
  /// No repair lies beyond this.
  SpelledValue bound;
  /// Some repair gives this.
  SpelledValue attained;
  /// Null unless proofs are wanted.
  std::unique_ptr<RangeEvidence> evidence;

  [[nodiscard]] bool is_exact() const { return bound == attained; }
};

struct AggregateRange {
  RangeEnd low;
  RangeEnd high;
  /// What the query gives on all rows, with the conflicts left in.
  SpelledValue as_is;
};

/// Whether every repair has a group.
enum class Presence : std::uint8_t { certain, not_certain, undecided, not_asked };

struct GroupRanges {
  std::vector<SpelledValue> key;
  Presence presence = Presence::not_asked;
  /// One for each aggregate; none if the group is not certain.
  std::vector<AggregateRange> ranges;
  /// For the presence, if that was asked and proofs are wanted.
  std::unique_ptr<RangeEvidence> evidence;

  [[nodiscard]] bool is_listed() const {
    return presence == Presence::certain || presence == Presence::not_asked;
  }
  [[nodiscard]] bool is_decided() const;
};

struct RangeOptions : MinimiseOptions {
  /// Ranges for every group that some repair has, without asking which are certain.
  bool possible = false;
};

struct RangeSet {
  /// Those that some repair has, in the order of ORDER BY and then of their keys.
  std::vector<GroupRanges> groups;
  MethodCounts methods;
  /// Why some group is undecided.
  std::string reason;
};

/// A limit leaves groups undecided, with bounds that enclose their ranges, and throws nothing.
/// Throws `InputError` for an overflow.
RangeSet find_ranges(const Question& question, const Blocks& blocks, const GroupedRows& rows,
                     const RangeOptions& options);

}  // namespace certus
