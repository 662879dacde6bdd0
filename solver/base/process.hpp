#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "solver/base/budget.hpp"

namespace certus {

struct ProcessOptions {
  std::string input;
  /// Empty for the caller's own.
  std::string directory;
  std::optional<double> timeout_seconds;
  /// A cap on the address space.
  std::optional<std::size_t> memory_bytes;
};

struct ProcessResult {
  /// The exit status, or 128 plus the signal that ended the process.
  int status = 0;
  /// Killed at the time limit, or because a stop was requested.
  bool timed_out = false;
  std::string out;
  std::string err;
  double seconds = 0;
  /// Never less than the caller's own resident size, which the child starts with.
  std::size_t peak_memory_bytes = 0;
};

/// The absolute path of a program named by a path or found on PATH.
std::optional<std::string> find_program(const std::string& name);

/// Runs a program without a shell, and ends its whole process group afterwards.
/// Throws `InputError` if there is no such program. Threads may call this at the same time.
ProcessResult run_process(const std::vector<std::string>& command,
                          const ProcessOptions& options = {});

/// A program whose output is read while it runs. Its process group ends with this object.
class PipedProcess {
 public:
  /// Its standard input: the file at `path`, or else these bytes. Either can be sought in.
  struct Input {
    std::string path{};
    std::string_view bytes{};
  };

  /// Throws `InputError` if there is no such program or file.
  PipedProcess(const std::vector<std::string>& command, const Input& input);
  ~PipedProcess();

  /// Appends some output. False at its end.
  bool read(std::string& out, const Budget& budget);
  /// Waits for the end. The result lacks `out`.
  ProcessResult finish(const Budget& budget);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace certus
