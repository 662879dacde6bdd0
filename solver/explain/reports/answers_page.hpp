#pragma once

#include <string>

#include "solver/explain/grading.hpp"
#include "solver/explain/reports/page_parts.hpp"
#include "solver/sources/loader/load.hpp"

namespace certus {

/// An HTML page on the doubtful answers, which shows the rows of the `top` keys to fix first.
/// Reads the tables once more, and requires `instance.origins`.
std::string answers_page(const Instance& instance, const Grading& grading, std::size_t top,
                         const Budget& budget);

/// `bears on 12 doubtful answers, settles 3`.
std::string stake_text(const Stake& stake);

}  // namespace certus
