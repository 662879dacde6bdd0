#pragma once

// What the pages on conflicts and on answers have in common. Each part has a bounded size, and
// says what it leaves out.

#include <span>
#include <string_view>

#include "solver/explain/reports/violations.hpp"
#include "solver/formats/html/page.hpp"

namespace certus {

/// How many keys a page shows, unless told otherwise.
inline constexpr std::size_t keys_on_a_page = 100;

/// Bars of one scale, for each table and its columns.
void add_conflict_chart(html::Page& page, std::span<const ConflictCounts> tables);
/// Marks each cell that differs, unless it has the one value that most rows have.
void add_key_rows(html::Page& page, KeyRows key, std::string_view remark);
/// Adds nothing if `count` is 0.
void note_left_out(html::Page& page, std::size_t count, std::string_view noun,
                   std::string_view remedy = "");
void add_signature(html::Page& page);

}  // namespace certus
