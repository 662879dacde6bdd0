#pragma once

#include <cstdint>

#include "solver/sources/tables/piece_splitter.hpp"

namespace certus {

struct ScanFindings {
  RowTraits traits;
  /// The line of the last row, if that looks like a total.
  std::uint64_t total_line = 0;
};

/// Reads the rows in pieces, on all threads and in bounded memory. Throws the fault that comes
/// first in the text, whether the sink finds it or the scan.
ScanFindings scan_table(TableText& text, const TableLayout& layout, const ScanRequest& request,
                        const BatchSink& sink, const ReadContext& context);

}  // namespace certus
