#include <fmt/core.h>

#include <csignal>
#include <new>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/help.hpp"
#include "cli/output_guard.hpp"
#include "solver/base/parallel.hpp"
#include "solver/base/stage.hpp"
#include "solver/base/version.hpp"
#include "solver/files/operand.hpp"

namespace certus::cli {
namespace {

const Command& find_command(const std::string& name) {
  const auto found = all_commands().find(name);
  if (found != all_commands().end()) return found->second;
  throw InputError(fmt::format("there is no command '{}'; 'certus --help' lists them", name));
}

ExitCode dispatch(const std::vector<std::string>& words) {
  if (words.empty()) throw InputError("no command given\n\n" + program_help());
  const std::string& name = words.front();
  if (name == "--help" || name == "-h" || name == "help") {
    print(words.size() > 1 ? command_help(find_command(words[1])) : program_help());
  } else if (name == "--version") {
    print(fmt::format("certus {}\n", version_text()));
  } else if (name == "--man") {
    print(manual_page());
  } else {
    const Command& command = find_command(name);
    auto arguments = Arguments::parse(command.options, {words.begin() + 1, words.end()});
    if (!arguments.has("help")) {
      set_job_count(arguments.integer("jobs", 1, 4096).value_or(0));
      if (arguments.has("verbose")) set_stage_log(print_aside);
      guard_outputs(command, arguments);
      return command.run(arguments);
    }
    print(command_help(command));
  }
  return ExitCode::success;
}

/// A complaint about a misplaced word repeats that word.
std::string without_passwords(std::string message, const std::vector<std::string>& words) {
  for (const std::string& word : words) {
    const std::string shown = without_password(word);
    for (auto at = message.find(word); shown != word && at != std::string::npos;
         at = message.find(word, at + shown.size())) {
      message.replace(at, word.size(), shown);
    }
  }
  return message;
}

ExitCode run_program(const std::vector<std::string>& words) {
  try {
    const ExitCode code = dispatch(words);
    flush_output();
    return code;
  } catch (const InputError& error) {
    report_error(without_passwords(error.what(), words));
    return ExitCode::bad_input;
  } catch (const LimitReached& limit) {
    report_error(fmt::format("unknown: {}", limit.what()));
  } catch (const std::bad_alloc&) {
    report_error("unknown: out of memory");
  } catch (const std::exception& error) {
    report_error(fmt::format("unknown: internal error: {}", error.what()));
  }
  return ExitCode::unknown;
}

}  // namespace
}  // namespace certus::cli

int main(int argc, char** argv) {
  // A file-size limit should fail the write, with a message, and not kill the process.
  std::signal(SIGXFSZ, SIG_IGN);
  certus::cli::reserve_standard_streams();
  return static_cast<int>(certus::cli::run_program({argv + 1, argv + argc}));
}
