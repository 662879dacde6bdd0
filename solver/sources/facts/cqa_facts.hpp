#pragma once

#include <string>

#include "solver/files/bytes.hpp"
#include "solver/sources/intake.hpp"

namespace certus {

/// Reads in parallel a text of facts, declarations and line comments, whose lines end in LF.
void read_fact_lines(const Bytes& text, const std::string& name, Intake& intake);

}  // namespace certus
