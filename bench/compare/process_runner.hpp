#pragma once

#include <filesystem>
#include <set>

#include "bench/compare/comparison.hpp"
#include "solver/base/process.hpp"

namespace certus::compare {

struct RunnerOptions {
  /// The path of `certus`.
  std::string program;
  std::optional<std::string> query;
  /// Flags of `certus solve` that say how to read the user's files.
  std::vector<std::string> data_flags;
  std::size_t jobs = 1;
};

/// Measures `certus solve` in a child process. Instances come from a child too, because a child's
/// peak memory is never less than its parent's size.
class ProcessRunner : public Runner {
 public:
  explicit ProcessRunner(RunnerOptions options) : options_(std::move(options)) {}
  ~ProcessRunner() override;
  ProcessRunner(const ProcessRunner&) = delete;
  ProcessRunner& operator=(const ProcessRunner&) = delete;

  Prepared prepare(const Series& series, const Subject& subject) override;
  Measurement measure(const Prepared& instance, const Contender& contender,
                      const Limits& limits) override;

  /// What the children warned of.
  [[nodiscard]] const std::set<std::string>& warnings() const { return warnings_; }

 private:
  std::string generated_path();
  void keep_warnings(const ProcessResult& process);

  RunnerOptions options_;
  std::filesystem::path scratch_;
  /// What `certus solve` needs besides the sources of the instance prepared last.
  std::vector<std::string> reading_flags_;
  std::set<std::string> warnings_;
};

/// Interprets a run of `certus solve --json`. An answer that took more than `limits` is dropped.
Measurement read_measurement(const ProcessResult& process, const Limits& limits);

}  // namespace certus::compare
