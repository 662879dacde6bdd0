#include <algorithm>
#include <iostream>

#include "cli/console.hpp"
#include "cli/data_options.hpp"
#include "cli/explaining/conflict_output.hpp"
#include "cli/watchdog.hpp"
#include "solver/base/stage.hpp"
#include "solver/explain/reports/conflicts_page.hpp"
#include "solver/files/atomic_file.hpp"
#include "solver/files/utf8.hpp"

namespace certus::cli::conflicts_command {
namespace {

std::vector<std::string> compared_columns(const Arguments& arguments) {
  std::vector<std::string> names;
  for (const std::string& list : arguments.texts("columns")) {
    for (std::size_t start = 0, end = 0; start <= list.size(); start = end + 1) {
      end = std::min(list.find(',', start), list.size());
      names.emplace_back(trimmed(std::string_view(list).substr(start, end - start)));
      if (names.back().empty()) throw InputError("--columns takes names, separated by commas");
    }
  }
  return names;
}

/// Where the CSV goes, if any is wanted.
std::optional<std::string> csv_path(const Arguments& arguments) {
  auto path =
      arguments.has("csv") ? arguments.text("output").value_or("-") : arguments.text("output");
  const int takers = (path == "-" ? 1 : 0) + (arguments.text("report") == "-" ? 1 : 0) +
                     (arguments.json() ? 1 : 0);
  if (takers > 1)
    throw InputError("only one of CSV, JSON and the report can go to standard output");
  return path;
}

ExitCode run_conflicts(const Arguments& arguments) {
  if (arguments.operands().empty()) throw InputError("name the data: a table, folder or database");
  const Budget budget = budget_from(arguments);
  const auto top = arguments.integer("top", 1);
  const auto path = csv_path(arguments);
  std::optional<AtomicFile> csv;
  std::optional<AtomicFile> report;
  if (path) csv.emplace(*path, budget);
  if (arguments.has("report")) report.emplace(*arguments.text("report"), budget);

  std::optional<Watchdog> watchdog(std::in_place, budget, [&](std::string_view reason) {
    csv.reset();
    report.reset();
    report_error(reason);
  });
  const KeyViolations violations = find_key_violations(
      arguments.operands(), compared_columns(arguments), load_options(arguments), budget);
  watchdog.reset();
  print("");
  warn_all(violations.warnings);

  const Stage stage("writing");
  const std::size_t listed = top.value_or(SIZE_MAX);
  if (report) {
    report->stream() << conflicts_page(violations, top.value_or(keys_on_a_page));
    report->commit();
  }
  if (csv) {
    write_conflicts_csv(csv->stream(), violations, listed,
                        arguments.has("raw") ? CsvCells::raw : CsvCells::guarded);
    csv->commit();
  }
  if (arguments.json()) {
    write_conflicts_json(std::cout, violations, listed);
  } else {
    if (!csv && !report) write_conflicts_text(std::cout, violations, listed);
    const bool is_stdout_taken = path == "-" || arguments.text("report") == "-";
    (is_stdout_taken ? print_aside : print)(conflicts_summary(violations, listed));
  }
  const bool is_clean = std::ranges::all_of(
      violations.tables, [](const TableViolations& table) { return table.rows.empty(); });
  return arguments.has("fail") && !is_clean ? ExitCode::fault_found : ExitCode::success;
}

const Registration registration({
    "conflicts",
    "list the keys that are violated, with their rows",
    "DATA... --key K [options]",
    "A key is in conflict if rows share it and disagree. Each is listed with the columns that "
    "differ, how many rows have each version, and their file and line. Exact repeats are counted, "
    "and are no conflict. Cells are equal as they are for SQL, so 21.5 is 21.50. With --output or "
    "--report, only the summary is printed.",
    with_reading_options(with_budget_options({
        {"columns", "C,...", "compare only these columns, each NAME or TABLE.NAME", true},
        {"top", "N", "list only N keys of each table, and N in the report (default: all, and 100)"},
        {"fail", "", "exit with 1 if any key is in conflict"},
        {"csv", "", "print the rows in conflict as CSV"},
        {"output,o", "FILE", "write that CSV to this file"},
        {"raw", "", "do not guard CSV cells that a spreadsheet would run as a formula"},
        {"report", "FILE", "write one self-contained HTML page"},
    })),
    {"certus conflicts data/shipping/orders.csv --key order --columns quantity,warehouse",
     "certus conflicts data/shipping/warehouses.csv --key code --report conflicts.html"},
    run_conflicts,
});

}  // namespace
}  // namespace certus::cli::conflicts_command
