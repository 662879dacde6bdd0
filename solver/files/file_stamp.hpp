#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <utility>

#include "certus/error.hpp"

namespace certus {

/// Notices changes to a file that is read more than once, or without a lock.
class FileStamp {
 public:
  /// The file need not exist.
  explicit FileStamp(std::string path) : path_(std::move(path)), state_(state()) {}

  /// Throws `InputError`.
  void require_unchanged() const {
    if (state() != state_) throw InputError(path_, 0, "the file changed while it was read");
  }

 private:
  using State = std::pair<std::uintmax_t, std::filesystem::file_time_type>;

  [[nodiscard]] State state() const {
    std::error_code ignored;
    return {std::filesystem::file_size(path_, ignored),
            std::filesystem::last_write_time(path_, ignored)};
  }

  std::string path_;
  State state_;
};

}  // namespace certus
