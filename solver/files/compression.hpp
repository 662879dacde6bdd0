#pragma once

#include <memory>
#include <streambuf>
#include <string>

#include "solver/base/budget.hpp"
#include "solver/files/bytes.hpp"

namespace certus {

/// Undoes gzip, bzip2 or xz, each known by its first bytes; other data passes through.
/// Throws `InputError` for data that is damaged, cut short or grows beyond the limits.
Bytes decompress(Bytes bytes, const std::string& name, const Budget& budget);

/// Compresses what is written to `buffer()` into another stream buffer.
class Compressor {
 public:
  /// Null unless `path` ends in .gz, .bz2 or .xz.
  static std::unique_ptr<Compressor> for_path(const std::string& path, std::streambuf& sink);

  virtual ~Compressor() = default;
  virtual std::streambuf& buffer() = 0;
  /// Writes the end of the stream.
  virtual void finish() = 0;
};

}  // namespace certus
