#pragma once

#include <sstream>
#include <string>
#include <vector>

#include "solver/ranges/ranges.hpp"
#include "solver/ranges/ranges_certificate.hpp"
#include "solver/ranges/rows/collect_rows.hpp"
#include "verifier/check/certificate_check.hpp"

namespace certus::test {

inline Instance load_aggregate(const std::string& sql, const std::vector<std::string>& files,
                               const LoadOptions& options) {
  return load_instance({.given = Statement::parse(sql)}, files, options);
}

inline RangeSet ranges_of(const Instance& instance, const RangeOptions& options) {
  return find_ranges(*instance.query.question, instance.database.blocks(),
                     collect_rows(instance, {}), options);
}

/// With proofs. 0 leaves all to MaxSAT, and a few entries only the fringe to elimination.
inline RangeOptions with_tables_of(std::size_t entries) {
  RangeOptions options;
  options.max_table_entries = entries;
  options.want_proof = true;
  return options;
}

inline std::string certificate_of(const Instance& instance, const RangeSet& found,
                                  const RangeOptions& options) {
  std::ostringstream out;
  write_ranges_certificate(out, instance.query, instance.database, found, options);
  return std::move(out).str();
}

inline Established check_ranges_text(const std::string& text, const Instance& instance) {
  CertificateReader reader(text, "certificate");
  return check_certificate(reader, instance.query, &instance.database, {}, instance.row_counts);
}

}  // namespace certus::test
