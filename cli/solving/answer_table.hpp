#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/solving/run.hpp"
#include "solver/query/answers/answer_format.hpp"

namespace certus::cli {

/// Rows of canonical spellings, in the order in which they are to be shown.
struct AnswerTable {
  std::vector<ResultColumn> columns;
  const Tuples& rows;
  const Dictionary& dictionary;
  /// Columns of plain text after these, and the cell of each row in them. Called from any thread.
  std::vector<std::string> extra_names{};
  std::function<std::string(std::size_t row, std::size_t extra)> extra_cell{};
};

/// Writes CSV to `--output` or to standard output; with `--json` alone, nothing. For SQL an empty
/// text is `""` and NULL is nothing, as in COPY.
void write_answer_table(SolveRun& run, const Query& query, const AnswerTable& table);

/// An array of rows without the extra columns, each an array of strings, with null for NULL.
Json answers_json(const AnswerTable& table);

}  // namespace certus::cli
