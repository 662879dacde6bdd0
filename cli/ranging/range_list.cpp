#include "cli/ranging/range_list.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/ranging/range_page.hpp"
#include "cli/ranging/range_summary.hpp"
#include "cli/solving/answer_table.hpp"
#include "solver/ranges/range_options.hpp"
#include "solver/ranges/range_tables.hpp"
#include "solver/ranges/ranges_certificate.hpp"
#include "solver/ranges/rows/collect_rows.hpp"

namespace certus::cli {
namespace {

void refuse_flags_for_answers(const Arguments& arguments) {
  for (const char* flag : {"explain", "all", "why", "encoding", "sat-exit-codes"}) {
    if (!arguments.has(flag)) continue;
    throw InputError(fmt::format("--{} does not apply to the range of an aggregate", flag));
  }
  for (const char* flag : {"certificate", "report"}) {
    if (arguments.text(flag) != "-" || arguments.has("output")) continue;
    throw InputError("the ranges go to standard output; name a file for them with --output");
  }
}

std::string methods_used(const MethodCounts& methods) {
  if (methods.searched == 0) return methods.eliminated == 0 ? "addition" : "block elimination";
  return methods.eliminated == 0 ? "MaxSAT" : "block elimination and MaxSAT";
}

Json names_json(std::span<const ResultColumn> columns) {
  Json names = Json::array();
  for (const ResultColumn& column : columns) names.push_back(column.name);
  return names;
}

void add_tables(SolveReport& report, const RangeTables& tables, const Question& question) {
  const Dictionary& dictionary = *tables.dictionary;
  report.json["columns"] = names_json(tables.columns);
  report.json["answers"] = answers_json({tables.columns, tables.answers, dictionary});
  report.json["undecided"] = answers_json({tables.columns, tables.undecided, dictionary});
  report.json["as_is_columns"] = names_json(question.columns);
  report.json["as_is"] = answers_json({question.columns, tables.as_is, dictionary});
}

}  // namespace

ExitCode list_ranges(SolveRun& run, const Instance& instance) {
  refuse_flags_for_answers(run.arguments);
  const Question& question = *instance.query.question;
  run.options.want_evidence = run.arguments.has("certificate");
  const RangeOptions options = range_options(run.options, run.arguments.has("possible"));
  const GroupedRows rows = collect_rows(instance, options.budget);
  // From here on a limit still leaves bounds, which are worth the moment that they take.
  run.watchdog.reset();
  const RangeSet found = find_ranges(question, instance.database.blocks(), rows, options);
  const RangeTables tables = tabulate(found, question);
  write_answer_table(run, instance.query, {tables.columns, tables.answers, *tables.dictionary});

  const std::string headline = range_headline(found, question, options.possible);
  SolveReport report{headline + '\n'};
  if (run.arguments.json()) add_tables(report, tables, question);
  report.json["candidates"] = found.groups.size();
  report.add_limit(instance.query, tables.answers.count,
                   std::ranges::count_if(found.groups, &GroupRanges::is_listed));
  add_values_as_is(report, found, question);
  add_undecided_groups(report, found, question);
  report.add_data(instance);
  report.add_algorithm(run.options.algorithm, methods_used(found.methods));
  run.write_certificate(report, [&](std::ostream& out) {
    write_ranges_certificate(out, instance.query, instance.database, found, options);
  });
  if (run.outputs.report) {
    run.outputs.report->stream() << range_page(found, question, headline);
    run.outputs.report->commit();
    report.line("report", *run.arguments.text("report"));
    report.json["report"] = *run.arguments.text("report");
  }
  run.add_times(report);
  run.show(report);
  return tables.undecided.count > 0 ? ExitCode::unknown : ExitCode::success;
}

}  // namespace certus::cli
