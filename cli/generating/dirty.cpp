#include "cli/generating/dirty.hpp"

#include <fmt/core.h>

#include <charconv>
#include <deque>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "cli/data_options.hpp"
#include "cli/instance_output.hpp"
#include "reductions/tables/dirty_table.hpp"
#include "solver/files/atomic_file.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus::cli {
namespace {

Spoiling read_spoiling(const Arguments& arguments) {
  for (const char* flag :
       {"query", "size", "formula", "save-formula", "answer", "domain", "effort", "format"}) {
    if (arguments.has(flag)) throw InputError(fmt::format("--{} does not apply to dirty", flag));
  }
  if (arguments.has("conflicting-rows") && arguments.has("conflicting-keys")) {
    throw InputError("give --conflicting-rows or --conflicting-keys, not both");
  }
  Spoiling spoiling{.conflicting_keys = arguments.real("conflicting-keys", 0, 1),
                    .seed = arguments.integer("seed").value_or(1)};
  spoiling.conflicting_rows =
      arguments.real("conflicting-rows", 0, 1).value_or(spoiling.conflicting_rows);
  const std::string sizes = arguments.text("block-size").value_or("2");
  const auto size_in = [&](std::string_view text) {
    std::uint32_t size = 0;
    const auto parsed = std::from_chars(text.data(), text.data() + text.size(), size);
    if (parsed.ec == std::errc{} && parsed.ptr == text.data() + text.size() && size >= 2)
      return size;
    throw InputError("--block-size takes a number from 2 on, or a range such as 2..7, not " +
                     excerpt(sizes));
  };
  const std::size_t dots = sizes.find("..");
  spoiling.smallest_block = size_in(sizes.substr(0, dots));
  spoiling.largest_block = size_in(dots == std::string::npos ? sizes : sizes.substr(dots + 2));
  if (spoiling.largest_block < spoiling.smallest_block) {
    throw InputError("the range of --block-size must start with its smaller end");
  }
  return spoiling;
}

/// A file for each table. Makes the folder, if `output` names one.
std::vector<std::string> table_paths(const std::string& output,
                                     std::span<const std::string> names) {
  std::error_code error;
  if (!output.ends_with('/') && !std::filesystem::is_directory(output, error)) {
    if (names.size() == 1) return {output};
    throw InputError(fmt::format(
        "there are {} tables, so --output must name a folder, as in dirty/", names.size()));
  }
  std::vector<std::string> paths;
  for (const std::string& name : names) {
    if (name.find('/') != std::string::npos) {
      throw InputError(fmt::format("the table {} cannot name a file", excerpt(name)));
    }
    paths.push_back(std::filesystem::path(output) / (name + ".csv"));
  }
  std::filesystem::create_directories(output, error);
  if (error) throw InputError(output, 0, error.message());
  return paths;
}

}  // namespace

ExitCode generate_dirty(const Arguments& arguments) {
  const auto operands = std::span(arguments.operands()).subspan(1);
  if (operands.empty()) throw InputError("name the clean tables after 'dirty'");
  const Spoiling spoiling = read_spoiling(arguments);
  const Budget budget = classifier_budget(arguments);
  AllTables tables(operands, load_options(arguments), budget);
  const std::vector<std::string> names = tables.names();
  tables.catalogue().check_declarations();
  if (tables.keyed_names().empty()) {
    throw InputError("no table has a key: give one with --key TABLE=COLUMN, or with --schema");
  }
  const std::vector<std::string> paths = table_paths(output_path(arguments), names);
  for (const std::string& path : paths) refuse_to_overwrite(path, operands);
  stop_on_interrupt();
  std::deque<AtomicFile> files;
  Json json{
      {"family", "dirty"}, {"seed", spoiling.seed}, {"files", paths}, {"tables", Json::array()}};
  std::string text;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const SpoiltCounts counts = write_dirty_table(tables, names[i], spoiling, budget,
                                                  files.emplace_back(paths[i]).stream());
    json["tables"].push_back({{"table", names[i]},
                              {"rows", counts.rows},
                              {"conflicting_keys", counts.conflicting_keys},
                              {"conflicting_rows", counts.conflicting_rows}});
    text += fmt::format("wrote {} to {}; {} in conflict, under {}\n", counted(counts.rows, "row"),
                        paths[i], with_commas(counts.conflicting_rows),
                        counted(counts.conflicting_keys, "key"));
  }
  for (AtomicFile& file : files) file.commit();
  warn_all(tables.warnings());
  if (arguments.json()) {
    print_json(json);
  } else if (paths.front() != "-") {
    print(text);
  }
  return ExitCode::success;
}

}  // namespace certus::cli
