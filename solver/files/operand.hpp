#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace certus {

/// An operand that names data: `PATH`, `RELATION=PATH` or `-`. A server's URL counts as a path.
struct Operand {
  std::optional<std::string> relation;
  std::string path;
};

/// A file that exists under the whole text wins, so a path may hold `=`.
Operand parse_operand(const std::string& text);

/// Whether it starts with a scheme, as in `postgresql://`.
bool is_url(std::string_view path);
/// Whether an `@` stands where it can only be part of a password that lacks its escapes. Any part
/// of such a URL may be secret.
bool has_unescaped_password(std::string_view url);
/// A word of a command, fit to be shown or stored: a URL in it loses its passwords.
std::string without_password(std::string_view word);

/// What messages call the file or server.
std::string display_name(const std::string& path);
/// The file's name without its folder, its extension and a compressor's suffix.
std::string file_stem(const std::string& path);
/// In lower case and with its dot; a compressor's suffix does not count.
std::string file_extension(const std::string& path);

/// The absolute path without links, also of the file behind standard input. None if there is none.
std::optional<std::string> real_path(const std::string& path);

/// The files that a folder stands for as an operand, sorted: those directly in it that are named
/// as tables are, and not hidden. Empty for anything but a folder.
std::vector<std::string> table_files(const std::string& folder);

}  // namespace certus
