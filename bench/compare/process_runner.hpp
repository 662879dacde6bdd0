#pragma once

#include <filesystem>
#include <functional>
#include <set>

#include "bench/compare/comparison.hpp"
#include "solver/base/process.hpp"
#include "solver/sources/loader/load.hpp"

namespace certus::compare {

struct RunnerOptions {
  /// The path of `certus`.
  std::string program;
  std::optional<std::string> query;
  /// Flags of `certus solve` that say how to read the user's files.
  std::vector<std::string> data_flags;
  std::size_t jobs = 1;
  /// Reads an instance as those flags say, so that it can be written for a rival.
  std::function<Instance(std::span<const std::string> sources)> load;
};

/// Measures each contender in a child process. Instances come from a child too, because a child's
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
  /// The instance as one .cqa file, or why it cannot be one.
  struct RivalInput {
    std::string path;
    std::optional<std::string> refusal;
    std::optional<std::uint64_t> facts;
  };

  std::string scratch_path(const char* file);
  void keep_warnings(const ProcessResult& process);
  void convert_for_rivals(const Prepared& instance);
  /// Runs a command of Certus.
  ProcessResult run_on_data(std::vector<std::string> words, const Prepared& instance,
                            const Limits& limits);
  /// Runs somebody else's program.
  [[nodiscard]] ProcessResult run_on_file(const Contender& contender, const std::string& path,
                                          const Limits& limits) const;
  Measurement run_certus(const Prepared& instance, const Contender& contender,
                         const Limits& limits);
  [[nodiscard]] Measurement run_rival(const Contender& contender, const Limits& limits) const;
  Measurement run_sat_solver(const Prepared& instance, const Contender& contender,
                             const Limits& limits);

  RunnerOptions options_;
  std::filesystem::path scratch_;
  /// What `certus solve` needs besides the sources of the instance prepared last.
  std::vector<std::string> reading_flags_;
  /// Of that instance, once a rival has asked for it.
  std::optional<RivalInput> rival_input_;
  std::set<std::string> warnings_;
};

}  // namespace certus::compare
