#include "solver/explain/reports/key_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <tuple>

#include "solver/base/words.hpp"
#include "solver/files/utf8.hpp"

namespace certus {
namespace {

std::string with_escapes(std::string_view text) {
  std::string escaped;
  for (const char byte : text) {
    if (const auto place = std::string_view("\"\\\n\r\t").find(byte); place != std::string::npos) {
      escaped += {'\\', "\"\\nrt"[place]};
    } else if (is_control(byte)) {
      escaped += fmt::format("\\x{:02x}", static_cast<int>(byte));
    } else {
      escaped += byte;
    }
  }
  return escaped;
}

void sort_places(std::vector<Place>& places) {
  std::ranges::sort(places, {},
                    [](const Place& place) { return std::tie(place.file, place.line); });
}

}  // namespace

std::string shown_cell(const std::optional<std::string>& cell, std::string_view separators) {
  if (!cell) return "NULL";
  const std::string& text = *cell;
  const auto is_plain = [](char byte) { return is_ascii(byte) && !is_control(byte); };
  const bool is_simple = std::ranges::all_of(text, is_plain);
  const bool needs_quotes = text.empty() || text == "NULL" || text.front() == '"' ||
                            trimmed(text).size() != text.size() ||
                            text.find_first_of(separators) != std::string::npos ||
                            (!is_simple && std::ranges::any_of(text, is_control));
  if (needs_quotes) return '"' + printable(with_escapes(text)) + '"';
  return is_simple ? text : printable(text);
}

std::string key_title(const KeyRows& key) {
  std::string title = shown_cell(key.table);
  for (std::size_t i = 0; i < key.key_length; ++i) {
    title += fmt::format("{} {} = {}", i == 0 ? ':' : ',', shown_cell(key.columns[i]),
                         shown_cell(key.versions.front().values[i], ","));
  }
  return title;
}

std::string places_text(std::span<const Place> places) {
  constexpr std::size_t most_runs = 6;
  std::string text;
  for (std::size_t i = 0, runs = 0; i < places.size(); ++runs) {
    if (runs == most_runs) return text + " and " + with_commas(places.size() - i) + " more";
    const Place& first = places[i];
    if (i > 0 && first.file == places[i - 1].file) {
      text += ',';
    } else {
      text += (i > 0 ? "; " : "") + shown_cell(first.file) + (first.is_line ? ":" : " row ");
    }
    text += std::to_string(first.line);
    std::uint64_t last = first.line;
    while (++i < places.size() && places[i].line == last + 1 && places[i].file == first.file)
      ++last;
    if (last > first.line) text += '-' + std::to_string(last);
  }
  return text;
}

std::vector<Place> all_places(const KeyRows& key) {
  std::vector<Place> places;
  for (const Version& version : key.versions) {
    places.insert(places.end(), version.places.begin(), version.places.end());
  }
  sort_places(places);
  return places;
}

std::size_t row_count(const KeyRows& key) {
  std::size_t rows = 0;
  for (const Version& version : key.versions) rows += version.places.size();
  return rows;
}

std::string size_text(const KeyRows& key) {
  const std::size_t rows = row_count(key);
  if (rows == key.versions.size()) return counted(rows, "row");
  return counted(rows, "row") + " in " + counted(key.versions.size(), "version");
}

void sort_versions(std::vector<Version>& versions) {
  const auto rows = [](const Version& version) { return version.places.size(); };
  if (std::ranges::is_sorted(versions, std::greater{}, rows)) return;
  std::ranges::stable_sort(versions, std::greater{}, rows);
}

std::vector<Version> column_versions(const KeyRows& key, std::size_t column) {
  std::vector<Version> merged;
  std::map<std::optional<std::string_view>, std::size_t> known;
  for (const Version& version : key.versions) {
    const auto& value = version.values[column];
    const auto [entry, is_new] = known.emplace(value, merged.size());
    if (is_new) merged.push_back({{value}, {}});
    auto& places = merged[entry->second].places;
    places.insert(places.end(), version.places.begin(), version.places.end());
  }
  for (Version& version : merged) sort_places(version.places);
  sort_versions(merged);
  return merged;
}

bool reads_by_column(const KeyRows& key) {
  return key.versions.size() > 6 && key.differing.size() > 1;
}

std::string share_text(double share, int digits) {
  const double least = std::pow(10.0, -digits);
  std::string text = fmt::format("{:.{}f}", std::clamp(share, least, 1 - least), digits);
  text.erase(text.find_last_not_of('0') + 1);
  return text;
}

std::string share_text(const Share& share) {
  if (!share.is_exact()) {
    const int digits = share.error < 0.003 ? 5 : 3;
    // Rounding the value may move it by a unit of its last place.
    return fmt::format("about {} ± {}", share_text(share.value, digits),
                       share_text(share.error + 1.5 * std::pow(10.0, -digits), digits));
  }
  if (share.value < 0.0001) return "below 0.0001";
  return share.value > 0.9999 ? "above 0.9999" : share_text(share.value, 4);
}

}  // namespace certus
