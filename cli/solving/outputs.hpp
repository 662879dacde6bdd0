#pragma once

#include <optional>

#include "cli/command.hpp"
#include "solver/files/atomic_file.hpp"

namespace certus::cli {

/// The files that `solve` writes. They are opened before any work, so that a bad path costs none.
struct SolveOutputs {
  /// Throws `InputError` for a file that is also an input, or another output.
  explicit SolveOutputs(const Arguments& arguments);
  /// Leaves no file behind.
  void discard();

  std::optional<AtomicFile> certificate;
  std::optional<AtomicFile> answers;
  /// Then the summary goes to standard error.
  bool is_stdout_taken = false;
};

}  // namespace certus::cli
