#pragma once

#include <span>
#include <string>

namespace certus {

/// "certus" and its arguments, quoted so that a POSIX shell reads the same words back. A URL
/// loses its password.
std::string certus_command(std::span<const std::string> arguments);

}  // namespace certus
