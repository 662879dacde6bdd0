#pragma once

#include <cstdint>

#include "cli/command.hpp"
#include "solver/base/words.hpp"
#include "solver/dichotomy/classify.hpp"

namespace certus::cli {

inline Option effort_option(std::uint64_t by_default = default_effort) {
  return {
      "effort", "STEPS",
      "search so many steps for a query's fork gadget (default: " + with_commas(by_default) + ")"};
}

inline std::uint64_t given_effort(const Arguments& arguments,
                                  std::uint64_t by_default = default_effort) {
  return arguments.integer("effort").value_or(by_default);
}

}  // namespace certus::cli
