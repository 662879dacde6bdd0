// DuckDB is told to write the text format of PostgreSQL's COPY, which keeps NULL apart from every
// text and can be cut at any line end. No shell is involved, and no path is ever part of a query:
// DuckDB would expand * and [ in it.

#include "solver/sources/duckdb/duckdb_program.hpp"

#include <fmt/core.h>

#include <mutex>

#include "solver/base/parallel.hpp"
#include "solver/base/process.hpp"
#include "solver/files/operand.hpp"
#include "solver/files/utf8.hpp"
#include "solver/sources/postgres/copy_rows.hpp"

namespace certus {
namespace {

/// A view in a database could otherwise read any file or URL, and fetch the extensions for that.
constexpr const char* confinement =
    "SET autoinstall_known_extensions = false; SET autoload_known_extensions = false; "
    "SET temp_directory = ''; SET allowed_paths = ['/dev/stdin', '/dev/stdout']; "
    "SET enable_external_access = false; SET lock_configuration = true; ";

std::string copy_text(const DuckdbProgram::Output& output) {
  if (!output.is_free_text) return output.sql;
  return fmt::format(
      R"(replace(replace(replace(replace(CAST({} AS VARCHAR), '\', '\\'), chr(9), '\t'), )"
      R"(chr(10), '\n'), chr(13), '\r'))",
      output.sql);
}

std::string duckdb_complaint(const ProcessResult& result) {
  const std::string_view text = trimmed(result.err);
  const std::string line = printable(text.substr(0, text.find('\n')));
  if (line.find("allowed_paths") != std::string::npos) return "version 1.2 or later is needed";
  return line.empty() ? fmt::format("it ended with status {}", result.status) : line;
}

}  // namespace

DuckdbProgram::DuckdbProgram(FileKind kind, const std::string& path, std::optional<Bytes> contents)
    : kind_(kind), path_(real_path(path).value_or(path)), contents_(std::move(contents)) {
  if (!contents_) stamps_ = {FileStamp(path_), FileStamp(path_ + ".wal")};
}

std::vector<std::string> DuckdbProgram::command(const std::string& select,
                                                const std::string& place) const {
  if (!find_program("duckdb")) {
    throw InputError(
        place, 0,
        fmt::format("{} are read through the program duckdb, which is not on the "
                    "PATH; get it from https://duckdb.org/install",
                    kind_ == FileKind::parquet ? "Parquet files" : "DuckDB databases"));
  }
  // -init keeps ~/.duckdbrc out.
  std::vector<std::string> words{"duckdb", "-init", "/dev/null", "-batch", "-bail"};
  if (kind_ == FileKind::database) {
    // By its path, so that the log beside it is found.
    words.insert(words.end(), {"-readonly", contents_ ? "/dev/stdin" : path_});
  }
  words.insert(words.end(),
               {"-c", fmt::format("SET threads = {}; {}COPY ({}) TO '/dev/stdout' (FORMAT csv, "
                                  "HEADER false, DELIMITER '\t', QUOTE '', ESCAPE '', NULL '\\N')",
                                  job_count(), confinement, select)});
  return words;
}

void DuckdbProgram::scan(const std::vector<Output>& outputs, const std::string& from,
                         const BatchSink& sink, const std::string& place,
                         const Budget& budget) const {
  std::string list = outputs.empty() ? "0" : "";
  for (const Output& output : outputs) list += (list.empty() ? "" : ", ") + copy_text(output);
  PipedProcess process(command(fmt::format("SELECT {} FROM {}", list, from), place),
                       contents_ ? PipedProcess::Input{.bytes = contents_->view()}
                                 : PipedProcess::Input{.path = path_});
  const auto receive = [&](std::string& text) {
    if (process.read(text, budget)) return true;
    const ProcessResult result = process.finish(budget);
    for (const FileStamp& stamp : stamps_) stamp.require_unchanged();
    if (result.status != 0) throw InputError(place, 0, "duckdb: " + duckdb_complaint(result));
    return false;
  };
  scan_copy_rows(receive, outputs.size(), sink, place, budget);
}

std::vector<std::vector<std::string>> DuckdbProgram::query(const std::vector<Output>& outputs,
                                                           const std::string& from,
                                                           const std::string& place,
                                                           const Budget& budget) const {
  std::vector<std::vector<std::string>> rows;
  std::mutex mutex;
  const auto keep = [&](const RowBatch& batch) {
    const std::scoped_lock lock(mutex);
    for (std::size_t row = 0; row < batch.row_count(); ++row) {
      if (rows.size() < batch.lines[row]) rows.resize(batch.lines[row]);
      for (const auto& column : batch.columns) {
        rows[batch.lines[row] - 1].emplace_back(column[row].text());
      }
    }
  };
  scan(outputs, from, keep, place, budget);
  return rows;
}

}  // namespace certus
