#include "bench/compare/endings.hpp"

#include <fmt/core.h>

#include <csignal>
#include <cstring>
#include <nlohmann/json.hpp>
#include <sstream>

#include "verifier/campaign/instances/stable_hash.hpp"
#include "verifier/campaign/judging/external_solver.hpp"

namespace certus::compare {
namespace {

constexpr std::string_view message_mark = "certus: ";
constexpr std::string_view warning_mark = "certus: warning: ";
constexpr int bad_input_status = 2;
constexpr int unknown_status = 3;
constexpr int signal_status = 128;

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
    run.answers = {answers.size(), report.at("undecided").size(), stable_hash(answers.dump())};
  }
  const bool is_decided = run.answers ? run.answers->undecided == 0 : run.answer != Answer::unknown;
  const Status otherwise =
      report.value("limit_reached", false) ? Status::gave_up : Status::inconclusive;
  run.status = is_decided ? Status::answered : limit_named_in(run.reason).value_or(otherwise);
  return run;
}

/// A run that ended without an answer, and not by its own choice.
Measurement read_failure(const ProcessResult& process, std::string message) {
  // The kernel's way to end a process that exhausts the machine.
  if (process.status == signal_status + SIGKILL) {
    return {.status = Status::memory_out, .reason = "killed by the system"};
  }
  const Status status = limit_named_in(message).value_or(Status::crashed);
  return {.status = status, .reason = std::move(message)};
}

Measurement read_own_ending(const ProcessResult& process) {
  if (process.status == 0 || process.status == unknown_status) {
    const auto report = nlohmann::json::parse(process.out, nullptr, false);
    if (report.contains("answer") || report.contains("answers")) return read_solve_report(report);
  }
  std::string message = failure_message(process);
  if (process.status == bad_input_status) return {.status = Status::refused, .reason = message};
  return read_failure(process, std::move(message));
}

/// The status 10 or 20, or the line "s SATISFIABLE"; a model is a repair that avoids the query.
ProgramReply read_sat_reply(const ProcessResult& process) {
  ProcessResult translated{.status = process.status};
  std::istringstream lines(process.out);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("s ")) line.erase(0, 2);
    if (line.starts_with("SATISFIABLE")) translated.out = to_text(Answer::not_certain);
    if (line.starts_with("UNSATISFIABLE")) translated.out = to_text(Answer::certain);
    if (line.starts_with("UNKNOWN")) translated.out = to_text(Answer::unknown);
  }
  return read_reply(translated);
}

Measurement read_ending(const ProcessResult& process, Contender::Kind kind) {
  if (process.timed_out) return {.status = Status::timeout, .reason = "killed at the time limit"};
  if (kind == Contender::Kind::certus) return read_own_ending(process);
  const ProgramReply reply =
      kind == Contender::Kind::rival ? read_reply(process) : read_sat_reply(process);
  if (reply.malfunction) {
    constexpr std::size_t most_quoted = 300;
    const std::string said = process.err.substr(0, std::min(process.err.find('\n'), most_quoted));
    return read_failure(process, *reply.malfunction + (said.empty() ? "" : ": " + said));
  }
  if (reply.answer != Answer::unknown) return {.status = Status::answered, .answer = reply.answer};
  return {.status = Status::inconclusive, .reason = "the program says unknown"};
}

}  // namespace

Measurement read_measurement(const ProcessResult& process, const Limits& limits,
                             Contender::Kind kind) {
  Measurement run = read_ending(process, kind);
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

Prepared read_generated(const ProcessResult& process, const std::string& program) {
  if (process.status != 0) throw InputError(failure_message(process));
  const auto report = nlohmann::json::parse(process.out, nullptr, false);
  if (!report.contains("query") || !report.contains("expected")) {
    throw InputError(program, 0, "this does not answer as a build of certus does");
  }
  return {.query = report.at("query"),
          .expected = answer_named(report.at("expected")),
          .facts = json_field<std::uint64_t>(report, "facts")};
}

std::optional<std::uint64_t> read_fact_count(const ProcessResult& process) {
  return json_field<std::uint64_t>(nlohmann::json::parse(process.out, nullptr, false), "facts");
}

std::vector<std::string> read_warnings(const ProcessResult& process) {
  std::vector<std::string> warnings;
  std::istringstream lines(process.err);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(warning_mark)) warnings.push_back(line.substr(warning_mark.size()));
  }
  return warnings;
}

}  // namespace certus::compare
