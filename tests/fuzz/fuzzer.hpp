#pragma once

// Include this in exactly one file of a fuzzer, and define `fuzz` there.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

#include "certus/error.hpp"
#include "solver/base/parallel.hpp"
#include "solver/sources/facts/cqa_writer.hpp"

namespace certus {

/// Any exception that leaves this is a finding.
void fuzz(std::string_view input);

inline void expect(bool holds, const char* property) {
  if (holds) return;
  std::fprintf(stderr, "violated: %s\n", property);
  std::abort();
}

/// What `read` returns, or nothing if it refuses its input in one of the two permitted ways.
template <class Read>
auto unless_refused(const Read& read) -> std::optional<decltype(read())> {
  try {
    return read();
  } catch (const InputError&) {
  } catch (const LimitReached&) {
  }
  return std::nullopt;
}

inline std::string all_facts(const Database& database) {
  std::string text;
  for (const FactId fact : database.blocks().facts()) text += format_fact(database, fact) + '\n';
  return text;
}

}  // namespace certus

// NOLINTNEXTLINE(misc-definitions-in-headers)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  certus::set_job_count(1);
  certus::fuzz({reinterpret_cast<const char*>(data), size});
  return 0;
}
