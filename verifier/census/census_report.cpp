#include "verifier/census/census_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "solver/dichotomy/atom_space.hpp"
#include "solver/dichotomy/partitions.hpp"

namespace certus {
namespace {

using CensusJson = nlohmann::ordered_json;

/// `unknown` gets a column only when it is needed.
std::vector<CensusColumn> census_columns(const CensusScope& scope, bool with_unknown) {
  std::vector<CensusColumn> columns = scope.columns();
  if (!with_unknown) columns.pop_back();
  return columns;
}

class CensusReader {
 public:
  explicit CensusReader(const std::string& file) : file_(file) {}

  [[nodiscard]] CensusReport read(const CensusJson& json) const {
    if (!json.is_object() || !json.contains("format") || text(json, "format") != census_format) {
      refuse("not a census report");
    }
    const std::uint64_t version = number(json, "version", 1, UINT64_MAX);
    if (version > census_format_version) {
      refuse(fmt::format("format version {} needs a newer Certus", version));
    }
    CensusReport report{.program_version = text(json, "certus"), .file = file_};
    if (version > 1) {
      report.scope = {number(json, "atoms", 3, AtomSpace::max_atom_count),
                      number(json, "effort", 0, UINT64_MAX)};
    }
    report.shard.count = number(field(json, "shard"), "count", 1, Shard::max_count);
    report.shard.index = number(field(json, "shard"), "index", 1, report.shard.count);
    const CensusJson& rows = field(json, "rows");
    if (!rows.is_array() || rows.empty()) refuse("'rows' must be a list that is not empty");
    for (const CensusJson& row : rows) report.rows.push_back(read_row(row, report.scope));
    return report;
  }

 private:
  [[nodiscard]] CensusRow read_row(const CensusJson& json, const CensusScope& scope) const {
    CensusRow row{number(json, "arity", 1, max_positions / scope.atom_count)};
    row.key_length = number(json, "key", 0, row.arity);
    const std::uint64_t most = scope.query_count(row.arity);
    const CensusJson& counts = field(json, "counts");
    for (const CensusColumn& column : census_columns(scope, counts.contains("unknown"))) {
      row.counts.at(column.index) = number(counts, std::string(column.name), 0, most - row.total());
    }
    return row;
  }

  [[nodiscard]] const CensusJson& field(const CensusJson& object, const std::string& name) const {
    if (!object.contains(name)) refuse(fmt::format("the field '{}' is missing", name));
    return object.at(name);
  }

  [[nodiscard]] std::string text(const CensusJson& object, const std::string& name) const {
    if (!field(object, name).is_string()) refuse(fmt::format("'{}' must be a string", name));
    return object.at(name).get<std::string>();
  }

  [[nodiscard]] std::uint64_t number(const CensusJson& object, const std::string& name,
                                     std::uint64_t low, std::uint64_t high) const {
    if (const CensusJson& value = field(object, name); value.is_number_unsigned()) {
      if (const auto found = value.get<std::uint64_t>(); found >= low && found <= high)
        return found;
    }
    refuse(fmt::format("'{}' must be a whole number from {} to {}", name, low, high));
  }

  [[noreturn]] void refuse(const std::string& cause) const { throw InputError(file_, 0, cause); }

  const std::string& file_;
};

void require_same_census(const CensusReport& first, const CensusReport& other) {
  const auto same_signature = [](const CensusRow& left, const CensusRow& right) {
    return left.arity == right.arity && left.key_length == right.key_length;
  };
  std::string cause;
  if (other.program_version != first.program_version) {
    cause = fmt::format("written by Certus {}, but {} by {}", other.program_version, first.file,
                        first.program_version);
  } else if (other.shard.count != first.shard.count) {
    cause = fmt::format("shard {} does not go with shard {} of {}", to_text(other.shard),
                        to_text(first.shard), first.file);
  } else if (other.scope != first.scope) {
    cause = fmt::format("it has another number of atoms or another effort than {}", first.file);
  } else if (!std::ranges::equal(first.rows, other.rows, same_signature)) {
    cause = fmt::format("it counts other signatures than {}", first.file);
  }
  if (!cause.empty()) throw InputError(other.file, 0, cause);
}

void require_each_shard_once(std::span<const CensusReport> reports) {
  std::map<std::uint64_t, const CensusReport*> by_index;
  for (const CensusReport& report : reports) {
    if (const auto [known, added] = by_index.emplace(report.shard.index, &report); !added) {
      throw InputError(report.file, 0,
                       fmt::format("shard {} is repeated: {} holds it too", to_text(report.shard),
                                   known->second->file));
    }
  }
  Shard missing{1, reports.front().shard.count};
  while (by_index.contains(missing.index)) ++missing.index;
  if (missing.index > missing.count) return;
  const std::uint64_t more = missing.count - by_index.size() - 1;
  throw InputError(fmt::format("shard {} is missing{}", to_text(missing),
                               more == 0 ? "" : fmt::format(", and {} more", more)));
}

}  // namespace

std::uint64_t CensusReport::unknown_count() const {
  std::uint64_t count = 0;
  for (const CensusRow& row : rows) count += row.counts.back();
  return count;
}

CensusJson census_json(const CensusReport& report) {
  CensusJson json;
  json["format"] = census_format;
  const bool of_pairs = report.scope.atom_count == 2;
  json["version"] = of_pairs ? 1 : census_format_version;
  json["certus"] = report.program_version;
  if (!of_pairs) {
    json["atoms"] = report.scope.atom_count;
    json["effort"] = report.scope.effort;
  }
  json["shard"] = {{"index", report.shard.index}, {"count", report.shard.count}};
  CensusJson& rows = json["rows"] = CensusJson::array();
  for (const CensusRow& row : report.rows) {
    CensusJson counts;
    for (const CensusColumn& column : census_columns(report.scope, row.counts.back() > 0)) {
      counts[std::string(column.name)] = row.counts.at(column.index);
    }
    rows.push_back({{"arity", row.arity}, {"key", row.key_length}, {"counts", counts}});
  }
  return json;
}

std::string census_table(const CensusReport& report) {
  std::vector<std::string> lines(report.rows.size() + 1);
  const auto add_column = [&](std::string_view title, const auto& value_of) {
    std::size_t width = title.size();
    for (const CensusRow& row : report.rows) {
      width = std::max(width, std::to_string(value_of(row)).size());
    }
    if (!lines[0].empty()) width += 2;
    lines[0] += fmt::format("{:>{}}", title, width);
    for (std::size_t i = 0; i < report.rows.size(); ++i) {
      lines[i + 1] += fmt::format("{:>{}}", value_of(report.rows[i]), width);
    }
  };
  add_column("arity", [](const CensusRow& row) { return row.arity; });
  add_column("key", [](const CensusRow& row) { return row.key_length; });
  for (const CensusColumn& column : census_columns(report.scope, report.unknown_count() > 0)) {
    add_column(column.name, [&](const CensusRow& row) { return row.counts.at(column.index); });
  }
  std::string table;
  for (const std::string& line : lines) table += line + '\n';
  return table;
}

CensusReport parse_census_report(std::string_view text, const std::string& file) {
  // Copying a deeply nested value overflows the stack, and a report has four levels.
  constexpr int deepest = 16;
  const auto limit_depth = [&](int depth, CensusJson::parse_event_t, CensusJson&) {
    if (depth > deepest) throw InputError(file, 0, "not a census report");
    return true;
  };
  try {
    return CensusReader(file).read(CensusJson::parse(text, limit_depth));
  } catch (const CensusJson::parse_error& error) {
    const auto line = std::ranges::count(text.substr(0, error.byte - 1), '\n') + 1;
    throw InputError(file, line, "the JSON is malformed or cut off");
  } catch (const CensusJson::out_of_range&) {
    throw InputError(file, 0, "a number is too large");
  }
}

CensusReport merge_census_reports(std::span<const CensusReport> reports) {
  if (reports.empty()) throw InputError("there are no reports to merge");
  for (const CensusReport& report : reports) require_same_census(reports.front(), report);
  require_each_shard_once(reports);
  CensusReport merged{
      reports.front().program_version, {}, reports.front().rows, reports.front().scope};
  for (std::size_t i = 0; i < merged.rows.size(); ++i) {
    CensusRow& row = merged.rows[i];
    const std::uint64_t expected = merged.scope.query_count(row.arity);
    for (const CensusReport& report : reports.subspan(1)) {
      if (row.total() <= expected) row.add(report.rows[i]);
    }
    if (row.total() != expected) {
      throw InputError(
          fmt::format("the shards do not add up to the {} queries of arity {} and key length {}",
                      expected, row.arity, row.key_length));
    }
  }
  return merged;
}

}  // namespace certus
