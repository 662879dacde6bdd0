#pragma once

#include <cstdlib>
#include <string>

namespace certus::test {

/// How many random cases a property test runs. CERTUS_TEST_SCALE multiplies that, in percent.
inline int case_count(int usual) {
  const char* const percent = std::getenv("CERTUS_TEST_SCALE");
  return percent == nullptr ? usual : usual * std::stoi(percent) / 100;
}

}  // namespace certus::test
