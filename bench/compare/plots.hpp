#pragma once

#include "bench/compare/summary.hpp"

namespace certus::compare {

struct Plot {
  /// Unique among the plots, and made of letters, digits, '-' and '.'.
  std::string file_name;
  /// None for the cactus plot, which covers all.
  std::optional<std::size_t> series;
  std::string svg;
  /// The same curves for a paper; empty for a plot that is a table.
  std::string pgfplots;
};

/// The cactus plot; then for each series its time, its memory and the reach of Cert_k.
std::vector<Plot> draw_plots(const Results& results, const Summary& summary);

/// The background of a run's cell, in the plots and in the report's tables.
std::string_view status_colour(Status status);

}  // namespace certus::compare
