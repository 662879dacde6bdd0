#pragma once

#include <nlohmann/json_fwd.hpp>
#include <span>
#include <string>
#include <vector>

#include "verifier/census/census.hpp"

namespace certus {

/// The field "format" of a census report.
inline constexpr std::string_view census_format = "certus-census";
/// Version 2 adds the number of atoms and the effort. A census of two atoms still has version 1.
inline constexpr std::uint64_t census_format_version = 2;

struct CensusReport {
  /// The version of Certus that counted. Another may cut the queries into shards differently.
  std::string program_version;
  Shard shard;
  std::vector<CensusRow> rows;
  CensusScope scope;
  /// Where it was read from, for messages; not stored.
  std::string file;

  [[nodiscard]] std::uint64_t unknown_count() const;
};

nlohmann::ordered_json census_json(const CensusReport& report);
/// Aligned columns under a header, one line for each signature.
std::string census_table(const CensusReport& report);

/// Reads the JSON text of a report. Throws `InputError`, naming `file`.
CensusReport parse_census_report(std::string_view text, const std::string& file);

/// The report of the whole census. Throws `InputError` if a shard is missing or repeated, if the
/// reports are not of one census, or if their counts do not add up to the number of queries.
CensusReport merge_census_reports(std::span<const CensusReport> reports);

}  // namespace certus
