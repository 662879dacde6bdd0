#pragma once

// Where the bytes for an output path end up, whatever it is called.

#include <filesystem>
#include <optional>
#include <span>
#include <string>

namespace certus {

/// The open descriptor that `path` stands for: 1 for `-`, `/dev/stdout`, `/proc/self/fd/1` or a
/// link to one of them.
std::optional<int> named_descriptor(const std::string& path);

/// The end of a chain of symbolic links, which need not exist.
std::filesystem::path follow_links(std::filesystem::path path);

/// Whether writing to both would mix the outputs, or lose one. Devices such as a terminal and
/// `/dev/null` take any number.
bool is_same_destination(const std::string& first, const std::string& second);

/// Throws `InputError` if `output` is, under any name, a file of one of `sources`, each of which
/// is `PATH`, `RELATION=PATH`, a folder of tables or `-`.
void refuse_to_overwrite(const std::string& output, std::span<const std::string> sources);

}  // namespace certus
