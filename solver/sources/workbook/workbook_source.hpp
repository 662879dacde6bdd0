#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "solver/files/bytes.hpp"
#include "solver/sources/source.hpp"

namespace certus {

bool starts_as_zip(std::string_view start);

/// The sheets of an Excel workbook (.xlsx), each a table. If only one is visible, it also goes by
/// the name of the file.
std::unique_ptr<Source> open_workbook(const std::string& path, Bytes archive,
                                      const ReadContext& context);

}  // namespace certus
