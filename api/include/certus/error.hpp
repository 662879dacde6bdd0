#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace certus {

/// A query, file or option that Certus cannot accept, or a file that it cannot write.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

  /// Reads "file:line: cause". Lines count from 1; line 0 stands for the file as a whole.
  InputError(const std::string& file, std::size_t line, const std::string& cause)
      : std::runtime_error(file + (line == 0 ? "" : ":" + std::to_string(line)) + ": " + cause) {}
};

/// Work was given up for lack of time or memory, or on request. It says nothing of the answer.
class LimitReached : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace certus
