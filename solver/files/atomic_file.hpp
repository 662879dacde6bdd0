#pragma once

#include <memory>
#include <ostream>
#include <string>

#include "solver/base/budget.hpp"
#include "solver/files/destination.hpp"

namespace certus {

/// A file that appears under its name, whole, on `commit`, and otherwise not at all.
/// The path `-` is standard output. It, other open descriptors, devices and pipes are written
/// directly; waiting for the reader of a FIFO ends with the budget, as `LimitReached`.
/// A name that ends in .gz, .bz2, .xz or .zst gets compressed contents.
/// Failures throw `InputError`, from the stream too.
class AtomicFile {
 public:
  explicit AtomicFile(const std::string& path, const Budget& budget = {});
  ~AtomicFile();

  std::ostream& stream();
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace certus
