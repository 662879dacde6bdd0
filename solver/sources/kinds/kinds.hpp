#pragma once

#include <memory>
#include <vector>

#include "solver/files/bytes.hpp"
#include "solver/files/operand.hpp"
#include "solver/sources/source.hpp"

namespace certus {

/// What an operand stands for: one source, or for a folder perhaps several. A file's kind is known
/// by its first bytes, once it is decompressed.
std::vector<std::unique_ptr<Source>> open_sources(const Operand& operand,
                                                  const ReadContext& context);

/// Reads `contents` as the uncompressed bytes of the operand's file.
std::unique_ptr<Source> open_source(const Operand& operand, Bytes contents,
                                    const ReadContext& context);

}  // namespace certus
