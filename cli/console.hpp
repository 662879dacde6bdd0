#pragma once

#include <nlohmann/json_fwd.hpp>
#include <span>
#include <string>
#include <string_view>

#include "solver/base/budget.hpp"
#include "solver/base/words.hpp"

namespace certus::cli {

using Json = nlohmann::ordered_json;

/// To standard output, after clearing any progress line.
void print(std::string_view text);
/// Bytes that are not UTF-8 become `\xff` or the like, so that different values stay apart.
std::string json_text(const Json& json);
void print_json(const Json& json);
/// Throws `InputError` if anything printed so far could not be written.
void flush_output();

/// To standard error, as it is: for what would spoil the data on standard output.
void print_aside(std::string_view text);
void warn(std::string_view message);
void warn_all(std::span<const std::string> messages);
void report_error(std::string_view message);

/// Keeps one line up to date on standard error, if that is a terminal and the work is not brief.
Progress terminal_progress();

/// From now on Ctrl-C and SIGTERM make budgets expire. Another signal, half a second or more
/// after the first, ends the process.
void stop_on_interrupt();

}  // namespace certus::cli
