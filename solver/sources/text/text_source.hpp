#pragma once

#include <memory>
#include <optional>

#include "solver/files/bytes.hpp"
#include "solver/files/operand.hpp"
#include "solver/sources/source.hpp"

namespace certus {

/// A text that no other kind of source claims: a file of facts, or else a table such as CSV.
/// `contents` holds its uncompressed bytes if they were read already, as those of a pipe must be.
/// A file whose name says that it is a table is not read before that table is opened.
std::unique_ptr<Source> open_text_source(const Operand& operand, std::optional<Bytes> contents,
                                         const ReadContext& context);

}  // namespace certus
