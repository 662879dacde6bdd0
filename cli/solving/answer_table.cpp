#include "cli/solving/answer_table.hpp"

#include <algorithm>
#include <iostream>

#include "solver/base/parallel.hpp"
#include "solver/files/utf8.hpp"
#include "solver/formats/csv_writer.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus::cli {
namespace {

struct CellStyle {
  CsvCells mode = CsvCells::guarded;
  std::string null_text;
  /// As in COPY. Atoms read an empty cell as a value, and so they write it.
  bool quotes_empty_texts = false;
};

bool mixes_nulls_and_empty_texts(const AnswerTable& table) {
  const auto holds = [&](ElementId element) {
    return std::ranges::count(table.rows.cells, element) > 0;
  };
  if (!holds(null_element)) return false;
  const auto empty = table.dictionary.find("");
  return empty && holds(*empty);
}

void append_text_cell(std::string& out, std::string_view cell, CsvCells mode) {
  out += format_csv_row({&cell, 1}, mode);
  out.pop_back();
}

void append_answer_row(std::string& out, const AnswerTable& table, std::size_t row,
                       const CellStyle& style) {
  const std::size_t start = out.size();
  const auto elements = table.rows[row];
  for (std::size_t i = 0; i < elements.size(); ++i) {
    if (i > 0) out += ',';
    const bool is_null = elements[i] == null_element;
    const std::string_view text = is_null ? style.null_text : table.dictionary.text(elements[i]);
    if (!is_null && table.columns[i].type.kind != TypeKind::text) {
      append_printed(out, text, table.columns[i].type);
    } else if (!text.empty() || (!is_null && style.quotes_empty_texts)) {
      append_text_cell(out, text, style.mode);
    }
  }
  for (std::size_t i = 0; i < table.extra_names.size(); ++i) {
    if (i > 0 || !elements.empty()) out += ',';
    if (const std::string cell = table.extra_cell(row, i); !cell.empty())
      append_text_cell(out, cell, style.mode);
  }
  // Read as atoms read it, a row of bare separators would be skipped.
  if (!style.quotes_empty_texts && out.find_first_not_of(',', start) == std::string::npos) {
    const std::vector<std::string_view> cells(out.size() - start + 1);
    out.replace(start, std::string::npos, format_csv_row(cells, style.mode));
  } else {
    out += '\n';
  }
}

void write_answer_rows(std::ostream& out, const AnswerTable& table, const CellStyle& style) {
  constexpr std::size_t rows_per_part = 1 << 14;
  constexpr std::size_t rows_ahead = 16;
  const Tuples& rows = table.rows;
  std::vector<std::string> parts((rows.count + rows_per_part - 1) / rows_per_part);
  parallel_for(parts.size(), [&](std::size_t part) {
    std::string text;
    const std::size_t end = std::min(rows.count, (part + 1) * rows_per_part);
    for (std::size_t row = part * rows_per_part; row < end; ++row) {
      if (row + rows_ahead < end) {
        for (const ElementId element : rows[row + rows_ahead])
          table.dictionary.prefetch_word(element);
      }
      append_answer_row(text, table, row, style);
    }
    parts[part] = std::move(text);
  });
  for (const std::string& part : parts) out << part;
}

}  // namespace

void write_answer_table(SolveRun& run, const Query& query, const AnswerTable& table) {
  if (!run.outputs.answers && run.arguments.json()) return;
  const auto nulls = run.arguments.texts("null");
  const CellStyle style{run.arguments.has("raw") ? CsvCells::raw : CsvCells::guarded,
                        nulls.empty() ? "" : nulls.front(),
                        query.question && query.question->language == Language::sql};
  if (nulls.empty() && !style.quotes_empty_texts && mixes_nulls_and_empty_texts(table)) {
    warn(
        "nulls and empty texts are both written as empty cells; --null TEXT or --json tells them "
        "apart");
  }
  std::vector<std::string> names;
  names.reserve(table.columns.size() + table.extra_names.size());
  for (const ResultColumn& column : table.columns) names.push_back(column.name);
  names.insert(names.end(), table.extra_names.begin(), table.extra_names.end());

  print("");
  std::ostream& out = run.outputs.answers ? run.outputs.answers->stream() : std::cout;
  CsvWriter(out, style.mode).row(names);
  write_answer_rows(out, table, style);
  if (run.outputs.answers) run.outputs.answers->commit();
  if (!run.outputs.answers) run.outputs.is_stdout_taken = true;
  flush_output();
}

Json answers_json(const AnswerTable& table) {
  Json rows = Json::array();
  for (std::size_t row = 0; row < table.rows.count; ++row) {
    Json values = Json::array();
    for (std::size_t i = 0; i < table.rows.width; ++i) {
      const auto text = answer_text(table.columns[i].type, table.rows[row][i], table.dictionary);
      values.push_back(text ? Json(escape_invalid_bytes(*text)) : Json());
    }
    rows.push_back(std::move(values));
  }
  return rows;
}

}  // namespace certus::cli
