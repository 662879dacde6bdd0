#pragma once

// What the output and the exit status of a child process say.

#include "bench/compare/comparison.hpp"
#include "solver/base/process.hpp"

namespace certus::compare {

/// Interprets a run of `certus solve --json`, or of another kind of contender. An answer that took
/// more than `limits` is dropped.
Measurement read_measurement(const ProcessResult& process, const Limits& limits,
                             Contender::Kind kind = Contender::Kind::certus);

/// What `certus generate --json` tells of its instance, without the sources. Throws `InputError`,
/// naming `program` if the output is not that of Certus.
Prepared read_generated(const ProcessResult& process, const std::string& program);

/// The facts that `certus encode --json` counted.
std::optional<std::uint64_t> read_fact_count(const ProcessResult& process);

/// What Certus warned of.
std::vector<std::string> read_warnings(const ProcessResult& process);

}  // namespace certus::compare
