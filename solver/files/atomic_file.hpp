#pragma once

#include <memory>
#include <ostream>
#include <span>
#include <string>

namespace certus {

/// A file that appears under its name, whole, on `commit`, and otherwise not at all.
/// The path `-` is standard output. It, devices and pipes are written directly.
/// A name that ends in .gz, .bz2 or .xz gets compressed contents.
/// Failures throw `InputError`, from the stream too.
class AtomicFile {
 public:
  explicit AtomicFile(const std::string& path);
  ~AtomicFile();

  std::ostream& stream();
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Throws `InputError` if `output` is, under any name, the file of one of `sources`, each of which
/// is `PATH`, `RELATION=PATH` or `-`.
void refuse_to_overwrite(const std::string& output, std::span<const std::string> sources);

}  // namespace certus
