#include "cli/output_guard.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "certus/error.hpp"
#include "solver/files/destination.hpp"
#include "solver/files/operand.hpp"

namespace certus::cli {
namespace {

/// These mean the same in every command that has them.
constexpr std::array output_options{"output", "certificate", "report", "draw", "save-formula"};
constexpr std::array input_options{"query", "schema", "from-repair", "from-assignment"};

std::vector<std::string> named_inputs(const Command& command, const Arguments& arguments) {
  std::vector<std::string> inputs = arguments.operands();
  // A family is no file.
  if (command.name == "generate" && !inputs.empty()) inputs.erase(inputs.begin());
  for (const char* option : input_options) {
    for (std::string& path : arguments.texts(option)) inputs.push_back(std::move(path));
  }
  return inputs;
}

}  // namespace

void reserve_standard_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // The lowest free number is this one.
    if (::fcntl(stream, F_GETFD) < 0)
      ::open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

void guard_outputs(const Command& command, Arguments& arguments) {
  const std::vector<std::string> inputs = named_inputs(command, arguments);
  std::vector<std::pair<std::string, std::string>> earlier;
  for (const std::string option : output_options) {
    if (!arguments.has(option)) continue;
    std::string path = arguments.required_text(option);
    refuse_to_overwrite(path, inputs);
    // An instance that is written to a folder has its query there.
    refuse_to_overwrite(path + "/query.cqa", inputs);
    if (const auto number = named_descriptor(path);
        number != STDERR_FILENO && is_same_destination(path, "-")) {
      if (!number) {
        throw InputError(path, 0,
                         fmt::format("standard output goes here too; write --{} - or drop the "
                                     "redirection",
                                     option));
      }
      arguments.set(option, path = "-");
    }
    for (const auto& [other_option, other_path] : earlier) {
      if (!is_same_destination(path, other_path)) continue;
      throw InputError(fmt::format("--{} and --{} need different files, but both name {}",
                                   other_option, option, path == "-" ? "standard output" : path));
    }
    earlier.emplace_back(option, path);
  }
}

bool promises_other_format(const std::string& path,
                           std::initializer_list<std::string_view> own_extensions) {
  constexpr std::array known{".cqa",    ".csv",     ".tsv",    ".tbl", ".json",    ".jsonl",
                             ".ndjson", ".xlsx",    ".xls",    ".ods", ".parquet", ".db",
                             ".sqlite", ".sqlite3", ".duckdb", ".sql", ".cnf",     ".dimacs",
                             ".html",   ".svg",     ".png",    ".pdf", ".dot",     ".zip"};
  const std::string extension = file_extension(path);
  return std::ranges::count(known, extension) > 0 &&
         std::ranges::count(own_extensions, extension) == 0;
}

}  // namespace certus::cli
