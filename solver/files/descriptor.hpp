#pragma once

#include <poll.h>
#include <unistd.h>

#include <utility>

namespace certus {

/// Waits only briefly, so that the caller can check its budget. True if `number` is ready for the
/// `events` of `poll`, or has failed.
inline bool await_descriptor(int number, short events) {
  constexpr int step_milliseconds = 50;
  pollfd request{.fd = number, .events = events, .revents = 0};
  return ::poll(&request, 1, step_milliseconds) > 0;
}

/// Owns a file descriptor; a negative number stands for none.
class FileDescriptor {
 public:
  explicit FileDescriptor(int number = -1) : number_(number) {}
  FileDescriptor(FileDescriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  FileDescriptor& operator=(FileDescriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~FileDescriptor() {
    if (is_open()) ::close(number_);
  }

  [[nodiscard]] bool is_open() const { return number_ >= 0; }
  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

}  // namespace certus
