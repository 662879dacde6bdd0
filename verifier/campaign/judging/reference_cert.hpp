#pragma once

// Cert_2 and Cert_3 as the paper defines them: a table of all k-sets, swept until nothing changes.
// The solver keeps only minimal sets, so the two have no code and no idea in common.

#include <map>
#include <mutex>
#include <optional>

#include "verifier/campaign/judging/contraction.hpp"

namespace certus {

/// Requires k = 2 or k = 3. Takes time and bits in proportion to the k-th power of the facts.
bool cert_by_definition(const SolutionGraph& graph, std::size_t k);

/// The same on contracted graphs. D[phi] contracts to a few graphs, whatever the query, so the
/// answers for large ones are remembered. Threads may share one object.
class ReferenceCert {
 public:
  /// `core` comes from `contracted`. Nothing if the table would be too large.
  std::optional<bool> accepts(const std::optional<SolutionGraph>& core, std::size_t k);

 private:
  std::mutex mutex_;
  std::map<std::vector<std::uint32_t>, bool> known_;
};

}  // namespace certus
