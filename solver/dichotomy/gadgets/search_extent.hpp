#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace certus {

/// How far a search went. That it found nothing proves nothing, even if it is exhausted.
struct SearchExtent {
  std::uint64_t steps = 0;
  std::uint64_t candidates = 0;
  std::size_t most_facts = 0;
  /// No candidate is left, so more steps would not help.
  bool exhausted = true;

  void add(const SearchExtent& other) {
    steps += other.steps;
    candidates += other.candidates;
    most_facts = std::max(most_facts, other.most_facts);
    exhausted = exhausted && other.exhausted;
  }
};

}  // namespace certus
