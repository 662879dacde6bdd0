#pragma once

// What every command checks of its outputs, before any work.

#include <initializer_list>
#include <string>
#include <string_view>

#include "cli/command.hpp"

namespace certus::cli {

/// Fills a closed standard stream with a descriptor on which its use fails. Otherwise the next file
/// to be opened would take its number, and get its bytes.
void reserve_standard_streams();

/// Looks at the options that name outputs. Any name of standard output becomes `-`, so commands
/// need to know no other. Throws `InputError` if an output is also an input, another output, or the
/// file to which standard output goes.
void guard_outputs(const Command& command, Arguments& arguments);

/// Whether the name of the file promises a well-known format, and not one of `own_extensions`.
bool promises_other_format(const std::string& path,
                           std::initializer_list<std::string_view> own_extensions);

}  // namespace certus::cli
