#pragma once

#include <memory>

#include "solver/sources/source.hpp"
#include "solver/sources/tables/table_text.hpp"

namespace certus {

/// A CSV file, or its like with another separator. The text must outlive the table.
std::unique_ptr<SourceTable> open_text_table(TableText& text, const TableHint& hint,
                                             const ReadContext& context);

}  // namespace certus
