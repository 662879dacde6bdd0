#include "cli/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <iostream>
#include <mutex>
#include <nlohmann/json.hpp>

#include "solver/files/utf8.hpp"

namespace certus::cli {
namespace {

std::mutex console_mutex;
bool progress_shown = false;

void put(std::FILE* stream, std::string_view text) {
  const std::scoped_lock lock(console_mutex);
  if (std::exchange(progress_shown, false)) std::fputs("\r\033[K", stderr);
  if (!text.empty()) std::fwrite(text.data(), 1, text.size(), stream);
}

void escape_texts(Json& json) {
  if (json.is_string()) json = escape_invalid_bytes(json.get_ref<const std::string&>());
  if (!json.is_structured()) return;
  for (Json& member : json) escape_texts(member);
}

std::string progress_bar(double share) {
  constexpr std::size_t width = 30;
  share = std::min(share, 1.0);
  const std::string filled(static_cast<std::size_t>(share * width), '#');
  return fmt::format("[{:.<{}}] {:3.0f}%", filled, width, 100 * share);
}

/// `timeout` signals the process and then its group, so a repeat that comes at once is no second
/// request.
void on_interrupt(int number) {
  constexpr auto echo_time = std::chrono::milliseconds(500);
  static constinit std::atomic<Clock::time_point> first_signal;
  static_assert(decltype(first_signal)::is_always_lock_free);
  const auto now = Clock::now();
  Clock::time_point earlier;
  if (first_signal.compare_exchange_strong(earlier, now)) {
    request_stop();
  } else if (now - earlier > echo_time) {
    std::signal(number, SIG_DFL);
    std::raise(number);
  }
}

}  // namespace

void print(std::string_view text) { put(stdout, text); }

std::string json_text(const Json& json) {
  try {
    return json.dump(2) + '\n';
  } catch (const Json::type_error&) {
    Json escaped = json;
    escape_texts(escaped);
    return escaped.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
  }
}

void print_json(const Json& json) { print(json_text(json)); }

void flush_output() {
  print("");
  if (!std::cout.flush() || std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    throw InputError(fmt::format("cannot write to standard output: {}", std::strerror(errno)));
  }
}

void print_aside(std::string_view text) { put(stderr, text); }

void warn(std::string_view message) { put(stderr, fmt::format("certus: warning: {}\n", message)); }

void warn_all(std::span<const std::string> messages) {
  for (const std::string& message : messages) warn(message);
}

void report_error(std::string_view message) { put(stderr, fmt::format("certus: {}\n", message)); }

Progress terminal_progress() {
  if (isatty(STDERR_FILENO) == 0) return {};
  static const auto start = Clock::now();
  static double next_update = 0.5;
  return [](std::string_view stage, std::uint64_t done, std::uint64_t total) {
    const std::scoped_lock lock(console_mutex);
    const double seconds = seconds_since(start);
    if (seconds < next_update) return;
    next_update = seconds + 0.2;
    std::string line(stage);
    if (total > 0) {
      line += ' ' + progress_bar(static_cast<double>(done) / static_cast<double>(total));
    } else if (done > 0) {
      line += ": " + with_commas(done);
    }
    std::fputs(fmt::format("\r\033[K{} ({:.0f} s)", line, seconds).c_str(), stderr);
    progress_shown = true;
  };
}

void stop_on_interrupt() {
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

}  // namespace certus::cli
