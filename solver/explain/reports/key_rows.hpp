#pragma once

// The rows of one key, as every form of output shows them.

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "certus/findings.hpp"

namespace certus {

/// A cell on one line. It is quoted if it is empty, has outer spaces or control characters, or
/// could be taken for NULL or for punctuation among `separators`.
std::string shown_cell(const std::optional<std::string>& cell, std::string_view separators = "");
/// `orders: id = 7`.
std::string key_title(const KeyRows& key);
/// `a.csv:2-5,9; b.csv:3`, cut short after a few runs of lines.
std::string places_text(std::span<const Place> places);
/// Of all versions, by file and line.
std::vector<Place> all_places(const KeyRows& key);
/// `25 rows in 2 versions`.
std::string size_text(const KeyRows& key);
std::size_t row_count(const KeyRows& key);

/// Puts the versions with most rows first.
void sort_versions(std::vector<Version>& versions);
/// The versions that remain if only this column counts, with just its value, sorted so.
std::vector<Version> column_versions(const KeyRows& key, std::size_t column);
/// Whether there are so many versions that they are better read a column at a time.
bool reads_by_column(const KeyRows& key);

/// A share that is never shown as 0 or 1, with `digits` decimals at most.
std::string share_text(double share, int digits);
/// `0.5`, or `about 0.731 ± 0.008`.
std::string share_text(const Share& share);

}  // namespace certus
