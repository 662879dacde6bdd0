#pragma once

#include <optional>
#include <string>

namespace certus {

/// An operand that names data: `PATH`, `RELATION=PATH` or `-`.
struct Operand {
  std::optional<std::string> relation;
  std::string path;
};

/// A file that exists under the whole text wins, so a path may hold `=`.
Operand parse_operand(const std::string& text);

/// What messages call the file.
std::string display_name(const std::string& path);
/// The file's name without its folder, its extension and a compressor's suffix.
std::string file_stem(const std::string& path);
/// In lower case and with its dot; a compressor's suffix does not count.
std::string file_extension(const std::string& path);

}  // namespace certus
