#include "cli/instance_output.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "cli/output_guard.hpp"
#include "solver/base/version.hpp"
#include "solver/files/destination.hpp"
#include "solver/files/operand.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "verifier/campaign/reporting/shell_command.hpp"

namespace certus::cli {

std::vector<Option> with_output_options(std::vector<Option> options) {
  options.push_back({"output,o", "PATH",
                     "write to PATH (default: standard output). NAME.csv is one table; a folder, "
                     "or a path that ends in /, gets a table for each relation and query.cqa"});
  options.push_back({"format", "F", "cqa or csv (default: as the path suggests)"});
  options.push_back({"timeout", "S", "give the classifier at most S seconds"});
  return options;
}

std::string output_path(const Arguments& arguments) {
  std::string path = arguments.text("output").value_or("-");
  if (path == "-" && arguments.json()) {
    throw InputError("--json takes standard output for itself; name a file with -o");
  }
  return path;
}

InstanceTarget instance_target(const Arguments& arguments) {
  const std::string path = output_path(arguments);
  std::error_code ignored;
  const bool is_folder =
      path != "-" && (path.ends_with('/') || std::filesystem::is_directory(path, ignored));
  const std::string extension = file_extension(path);
  const bool is_table = !is_folder && extension == ".csv";
  if (!is_folder && !arguments.has("format") && promises_other_format(path, {".cqa", ".csv"})) {
    const bool is_formula = extension == ".cnf" || extension == ".dimacs";
    throw InputError(path, 0,
                     "instances are written as .cqa or .csv, not as " + extension +
                         (is_formula ? "; 'certus encode' makes a formula of one" : ""));
  }
  const std::string format =
      arguments.text("format").value_or(is_folder || is_table ? "csv" : "cqa");
  if (format == "cqa") return {path, InstanceFormat::cqa};
  if (format != "csv") throw InputError("--format takes cqa or csv, not " + excerpt(format));
  return {path, is_table || path == "-" ? InstanceFormat::csv_file : InstanceFormat::csv_folder};
}

Budget classifier_budget(const Arguments& arguments) {
  const auto seconds = arguments.real("timeout");
  return seconds ? Budget{}.within(*seconds) : Budget{};
}

void require_separate_output(const std::string& path, const std::string& option,
                             const std::vector<std::string>& others) {
  if (path == "-") throw InputError(option + " needs the name of a file");
  for (const std::string& other : others) {
    if (is_same_destination(other, path)) throw InputError(path, 0, "-o names this file too");
  }
}

std::vector<std::string> provenance(const std::vector<std::string>& words) {
  return {fmt::format("version: certus {}", version_text()), "command: " + certus_command(words)};
}

void report_instance(const Arguments& arguments, const InstanceTarget& target, const Query& query,
                     std::uint64_t fact_count, Json json, const std::string& remark) {
  if (target.path == "-") return;
  if (!arguments.json()) {
    print(fmt::format("wrote {} to {}{}\n", counted(fact_count, "fact"), target.path, remark));
    return;
  }
  json["query"] = format_query(bound_by_position(query));
  json["facts"] = fact_count;
  json["files"] = target.files(query);
  print_json(json);
}

}  // namespace certus::cli
