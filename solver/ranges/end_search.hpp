#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "solver/ranges/ranges.hpp"

namespace certus {

/// Finds one end of one range, a little at a time.
class EndSearch {
 public:
  struct Result {
    RangeEnd end;
    MethodCounts methods;
    /// Why the end is not exact.
    std::string reason;
  };

  virtual ~EndSearch() = default;

  [[nodiscard]] virtual bool is_finished() const = 0;
  /// As `Minimiser::advance`.
  virtual void advance(std::uint64_t effort) = 0;
  /// Call it once.
  virtual Result take_result() = 0;
};

/// The rows of one group, as one aggregate sees them. All must outlive a search.
struct AggregateRows {
  const Aggregator& aggregator;
  const RowTally& sure;
  std::span<const OpenRow> open;
  const Blocks& blocks;
};

enum class Side : std::uint8_t { low, high };

/// For COUNT and SUM.
std::unique_ptr<EndSearch> search_sum(const AggregateRows& rows, Side side,
                                      const MinimiseOptions& options);
/// For MIN and MAX.
std::unique_ptr<EndSearch> search_extreme(const AggregateRows& rows, Side side,
                                          const MinimiseOptions& options);

/// How many of the minimal witnesses hold, which is 0 just in a repair that avoids them all.
WeightedSum count_of_witnesses(std::vector<WitnessFacts> witnesses);

}  // namespace certus
