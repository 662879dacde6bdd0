#include "bench/compare/process_runner.hpp"

#include <fmt/core.h>
#include <malloc.h>
#include <sys/resource.h>

#include <csignal>
#include <cstdlib>
#include <cstring>
#include <nlohmann/json.hpp>
#include <sstream>

namespace certus::compare {
namespace {

constexpr std::string_view message_mark = "certus: ";
constexpr std::string_view warning_mark = "certus: warning: ";
constexpr int bad_input_status = 2;
constexpr int unknown_status = 3;
constexpr int signal_status = 128;

/// Runs are sequential, so the growth of this during one is that child's own time.
double children_cpu_seconds() {
  rusage usage{};
  getrusage(RUSAGE_CHILDREN, &usage);
  return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

/// The limit is on resident memory, which Linux cannot cap. This stops a runaway, and leaves room
/// for address space that is never touched: libraries, spare capacity, each thread's arena.
std::optional<std::size_t> address_space_cap([[maybe_unused]] const Limits& limits,
                                             [[maybe_unused]] std::size_t jobs) {
#ifndef CERTUS_SANITIZED
  if (limits.megabytes) return (2 * *limits.megabytes + 128 * (jobs + 1)) << 20;
#endif
  return std::nullopt;
}

std::string failure_message(const ProcessResult& process) {
  std::string message;
  std::istringstream lines(process.err);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(warning_mark)) continue;
    message += line.substr(line.starts_with(message_mark) ? message_mark.size() : 0) + '\n';
  }
  if (process.status > signal_status) message += strsignal(process.status - signal_status);
  if (message.ends_with('\n')) message.pop_back();
  return message.empty() ? fmt::format("exit status {}", process.status) : message;
}

Answer answer_named(const std::string& name) {
  if (name == to_text(Answer::certain)) return Answer::certain;
  return name == to_text(Answer::not_certain) ? Answer::not_certain : Answer::unknown;
}

template <class Value>
std::optional<Value> json_field(const nlohmann::json& report, const char* name) {
  const auto found = report.find(name);
  if (found == report.end() || found->is_null()) return std::nullopt;
  return found->get<Value>();
}

/// FNV-1a, which unlike std::hash is the same everywhere.
std::uint64_t text_digest(std::string_view text) {
  std::uint64_t digest = 0xcbf29ce484222325;
  for (const char byte : text) digest = (digest ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return digest;
}

std::optional<Status> limit_named_in(std::string_view reason) {
  const auto mentions = [&](std::string_view part) { return reason.find(part) != reason.npos; };
  if (mentions("time limit")) return Status::timeout;
  if (mentions("memory") || mentions("bad_alloc")) return Status::memory_out;
  return std::nullopt;
}

Measurement read_solve_report(const nlohmann::json& report) {
  Measurement run{.answer = answer_named(report.value("answer", "")),
                  .reason = report.value("reason", ""),
                  .decided_by = json_field<std::string>(report, "decided_by").value_or(""),
                  .final_k = json_field<std::uint64_t>(report, "k"),
                  .facts = json_field<std::uint64_t>(report, "facts")};
  if (const auto loading = json_field<double>(report, "load_seconds")) {
    run.solve_seconds = report.at("seconds").get<double>() - *loading;
  }
  if (report.contains("answers")) {
    const nlohmann::json& answers = report.at("answers");
    run.answers = {answers.size(), report.at("undecided").size(), text_digest(answers.dump())};
  }
  const bool is_decided = run.answers ? run.answers->undecided == 0 : run.answer != Answer::unknown;
  const Status otherwise =
      report.value("limit_reached", false) ? Status::gave_up : Status::inconclusive;
  run.status = is_decided ? Status::answered : limit_named_in(run.reason).value_or(otherwise);
  return run;
}

Measurement read_ending(const ProcessResult& process) {
  if (process.timed_out) return {.status = Status::timeout, .reason = "killed at the time limit"};
  if (process.status == 0 || process.status == unknown_status) {
    const auto report = nlohmann::json::parse(process.out, nullptr, false);
    if (report.contains("answer") || report.contains("answers")) return read_solve_report(report);
  }
  const std::string message = failure_message(process);
  if (process.status == bad_input_status) return {.status = Status::refused, .reason = message};
  // The kernel's way to end a process that exhausts the machine.
  if (process.status == signal_status + SIGKILL) {
    return {.status = Status::memory_out, .reason = "killed by the system"};
  }
  return {.status = limit_named_in(message).value_or(Status::crashed), .reason = message};
}

}  // namespace

Measurement read_measurement(const ProcessResult& process, const Limits& limits) {
  Measurement run = read_ending(process);
  run.seconds = process.seconds;
  run.peak_bytes = process.peak_memory_bytes;
  const bool is_too_large = limits.megabytes && run.peak_bytes > *limits.megabytes << 20;
  const bool is_too_late = run.seconds > limits.seconds;
  if ((run.finished() && is_too_late) ||
      (is_too_large && (run.finished() || run.status == Status::timeout))) {
    run.status = is_too_large ? Status::memory_out : Status::timeout;
    run.reason = is_too_large ? "went over the memory limit" : "ended after the time limit";
  }
  if (!run.finished()) {
    run.answer = Answer::unknown;
    run.answers.reset();
  }
  return run;
}

ProcessRunner::~ProcessRunner() {
  std::error_code ignored;
  if (!scratch_.empty()) std::filesystem::remove_all(scratch_, ignored);
}

std::string ProcessRunner::generated_path() {
  if (scratch_.empty()) {
    const char* const chosen = std::getenv("TMPDIR");
    const std::string parent = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
    std::string name = parent + "/certus-compare-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) throw InputError(parent, 0, std::strerror(errno));
    scratch_ = name;
  }
  return scratch_ / "instance.cqa";
}

void ProcessRunner::keep_warnings(const ProcessResult& process) {
  std::istringstream lines(process.err);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(warning_mark)) warnings_.insert(line.substr(warning_mark.size()));
  }
}

Prepared ProcessRunner::prepare(const Series& series, const Subject& subject) {
  if (!series.is_family()) {
    reading_flags_ = options_.data_flags;
    if (options_.query) reading_flags_.push_back("--query=" + *options_.query);
    return {.sources = subject.sources, .query = options_.query.value_or("")};
  }
  reading_flags_.clear();
  const std::string path = generated_path();
  std::vector<std::string> command{options_.program,
                                   "generate",
                                   "--json",
                                   "--output=" + path,
                                   fmt::format("--size={}", *subject.size),
                                   fmt::format("--seed={}", *subject.seed)};
  command.insert(command.end(), series.generator.begin(), series.generator.end());
  if (options_.query) command.push_back("--query=" + *options_.query);
  const ProcessResult process = run_process(command);
  if (process.status != 0) throw InputError(failure_message(process));
  keep_warnings(process);
  const auto report = nlohmann::json::parse(process.out, nullptr, false);
  if (!report.contains("query") || !report.contains("expected")) {
    throw InputError(options_.program, 0, "this does not answer as a build of certus does");
  }
  return {.sources = {path},
          .query = report.at("query"),
          .expected = answer_named(report.at("expected")),
          .facts = json_field<std::uint64_t>(report, "facts")};
}

Measurement ProcessRunner::measure(const Prepared& instance, const Contender& contender,
                                   const Limits& limits) {
  std::vector<std::string> command{options_.program,
                                   "solve",
                                   "--json",
                                   fmt::format("--algorithm={}", to_text(contender.algorithm)),
                                   fmt::format("--timeout={}", limits.seconds),
                                   fmt::format("--jobs={}", options_.jobs)};
  if (contender.k) command.push_back(fmt::format("--k={}", *contender.k));
  if (contender.plain_encoding) command.emplace_back("--encoding=plain");
  if (limits.megabytes) command.push_back(fmt::format("--memory={}", *limits.megabytes));
  command.insert(command.end(), reading_flags_.begin(), reading_flags_.end());
  command.emplace_back("--");
  command.insert(command.end(), instance.sources.begin(), instance.sources.end());

#ifdef __GLIBC__
  // The answers of the last run may have left a large heap, which this child would start with.
  malloc_trim(0);
#endif
  // A child that stops by itself still tells the size of the data and the k that it reached.
  constexpr double grace_seconds = 1;
  const double cpu_before = children_cpu_seconds();
  const ProcessResult process =
      run_process(command, {.timeout_seconds = limits.seconds + grace_seconds,
                            .memory_bytes = address_space_cap(limits, options_.jobs)});
  Measurement run = read_measurement(process, limits);
  run.cpu_seconds = children_cpu_seconds() - cpu_before;
  keep_warnings(process);
  return run;
}

}  // namespace certus::compare
