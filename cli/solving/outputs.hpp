#pragma once

#include <optional>

#include "cli/command.hpp"
#include "solver/files/atomic_file.hpp"

namespace certus::cli {

/// The files that `solve` writes. They are opened before any work, so that a bad path costs none.
struct SolveOutputs {
  /// Waits within `budget` for the reader of a FIFO.
  SolveOutputs(const Arguments& arguments, const Budget& budget);
  /// Leaves no file behind.
  void discard();

  std::optional<AtomicFile> certificate;
  std::optional<AtomicFile> answers;
  std::optional<AtomicFile> report;
  /// Then the summary goes to standard error.
  bool is_stdout_taken = false;
};

}  // namespace certus::cli
