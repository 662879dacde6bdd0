#pragma once

#include <sstream>
#include <string>
#include <vector>

#include "solver/dichotomy/classes/two_atom_query.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "tests/support/workspace.hpp"
#include "verifier/check/queries/query_check.hpp"

namespace certus::test::dichotomy {

inline constexpr const char* q2 = "R(x,u | x,y), R(u,y | x,z)";
inline constexpr const char* q6 = "R(x | y,z), R(z | x,y)";
inline constexpr const char* q7 =
    "R(x1,x2,x3,y1,y1,y2,y3,z1,z2,z3 | z4,z4,z4,z4), R(x3,x1,x2,y3,y1,y1,y2,z2,z3,z4 | "
    "z1,z2,z3,z4)";

inline TwoAtomQuery two_atoms(std::string_view text) {
  return as_two_atom_query(parse_query(text)).value();
}

inline std::string fixture(const std::string& name) {
  return read_file(source_path("tests/fixtures/dichotomy/" + name));
}

/// The rows below the header. The two tables come from an independent implementation, which tested
/// candidates against the paper's literal definition.
inline std::vector<std::vector<std::string>> expected_rows(const std::string& name) {
  std::istringstream lines(fixture(name));
  std::vector<std::vector<std::string>> rows;
  std::string line;
  for (std::getline(lines, line); std::getline(lines, line);) {
    std::istringstream cells(line);
    rows.emplace_back();
    for (std::string cell; std::getline(cells, cell, '\t');) rows.back().push_back(cell);
  }
  return rows;
}

/// The claim of a valid certificate, or the message that refuses it.
inline std::string verdict_on(const std::string& certificate) {
  try {
    CertificateReader reader(certificate, "t.cert");
    return check_query_certificate(reader, reader.query()).claim;
  } catch (const InvalidCertificate& refusal) {
    return refusal.what();
  }
}

}  // namespace certus::test::dichotomy
