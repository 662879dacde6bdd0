#pragma once

#include "bench/compare/plots.hpp"

namespace certus::compare {

/// One page that loads nothing and runs no script. `notes` are lines of text on how it was made.
std::string html_report(const Results& results, const Summary& summary, std::span<const Plot> plots,
                        std::span<const std::string> notes);

/// How many faults there are, or on how many instances the answers were seen to agree.
std::string verdict_text(const Results& results, const Summary& summary);

/// The processor, the cores and the memory of this machine.
std::string machine_text();

}  // namespace certus::compare
