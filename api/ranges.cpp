#include "certus/ranges.hpp"

#include "api/access.hpp"
#include "solver/query/answers/answer_format.hpp"
#include "solver/ranges/range_options.hpp"
#include "solver/ranges/range_tables.hpp"
#include "solver/ranges/ranges_certificate.hpp"
#include "solver/ranges/rows/collect_rows.hpp"

namespace certus {
namespace {

std::vector<Answers::Row> printed_table(const Tuples& table, std::span<const ResultColumn> columns,
                                        const Dictionary& dictionary) {
  std::vector<Answers::Row> rows(table.count);
  for (std::size_t i = 0; i < table.count; ++i) {
    for (std::size_t column = 0; column < table.width; ++column) {
      rows[i].push_back(answer_text(columns[column].type, table[i][column], dictionary));
    }
  }
  return rows;
}

Ranges ranges_of(const Problem& problem, const RangeOptions& options) {
  const Instance& instance = ProblemAccess::instance(problem);
  if (!instance.query.question || !instance.query.question->has_aggregates()) {
    throw InputError("only a query with COUNT, SUM, MIN or MAX has ranges");
  }
  const Question& question = *instance.query.question;
  const RangeSet found = find_ranges(question, instance.database.blocks(),
                                     collect_rows(instance, options.budget), options);
  const RangeTables tables = tabulate(found, question);
  Ranges ranges{.rows = printed_table(tables.answers, tables.columns, *tables.dictionary),
                .as_is = printed_table(tables.as_is, question.columns, *tables.dictionary),
                .undecided = printed_table(tables.undecided, tables.columns, *tables.dictionary),
                .reason = found.reason};
  for (const ResultColumn& column : tables.columns) ranges.columns.push_back(column.name);
  if (options.want_proof) {
    ranges.certificate = written_text([&](std::ostream& out) {
      write_ranges_certificate(out, instance.query, instance.database, found, options);
    });
  }
  return ranges;
}

}  // namespace

Ranges certain_ranges(const Problem& problem, const Options& options) {
  return ranges_of(problem, range_options(solve_options(options), false));
}

Ranges possible_ranges(const Problem& problem, const Options& options) {
  return ranges_of(problem, range_options(solve_options(options), true));
}

}  // namespace certus
