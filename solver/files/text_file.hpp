#pragma once

#include <string>

#include "solver/base/budget.hpp"
#include "solver/files/bytes.hpp"

namespace certus {

/// The bytes of a file (`-` is standard input), decompressed. Throws `InputError` or
/// `LimitReached`.
Bytes read_bytes(const std::string& path, const Budget& budget = {});

/// The text of a file (`-` is standard input), decompressed and in UTF-8. Throws `InputError`.
std::string read_text_file(const std::string& path, const Budget& budget = {});

}  // namespace certus
