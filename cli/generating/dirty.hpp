#pragma once

#include "cli/command.hpp"

namespace certus::cli {

/// `certus generate dirty DATA...`.
ExitCode generate_dirty(const Arguments& arguments);

}  // namespace certus::cli
