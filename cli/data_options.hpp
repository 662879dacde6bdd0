#pragma once

#include <span>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "cli/query_argument.hpp"
#include "solver/sources/loader/load.hpp"

namespace certus::cli {

/// `options`, with the flags that say how to read data after them.
std::vector<Option> with_reading_options(std::vector<Option> options);
/// `options`, with `--query` before them and the flags that say how to read data after them.
std::vector<Option> with_data_options(std::vector<Option> options);

LoadOptions load_options(const Arguments& arguments);

/// Loads `sources` as the flags say, and prints the warnings.
Instance load_data(const Arguments& arguments, std::span<const std::string> sources,
                   const Budget& budget, std::optional<Statement> fallback_query = std::nullopt);
/// The same, with `options` in place of `load_options(arguments)`.
Instance load_data(const Arguments& arguments, std::span<const std::string> sources,
                   const LoadOptions& options, const Budget& budget,
                   std::optional<Statement> fallback_query = std::nullopt);

}  // namespace certus::cli
