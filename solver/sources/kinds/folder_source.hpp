#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "solver/files/operand.hpp"
#include "solver/sources/source.hpp"

namespace certus {

using FileOpener = std::function<std::unique_ptr<Source>(const Operand&, const ReadContext&)>;

/// Each of `files` is a table with the name of that file, and is not touched unless it is opened.
std::unique_ptr<Source> open_folder_source(std::string folder, std::vector<std::string> files,
                                           FileOpener open_file);

bool has_file_named(std::span<const std::string> files, std::string_view table);

}  // namespace certus
