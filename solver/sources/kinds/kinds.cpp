// The one list of the kinds of source.

#include "solver/sources/kinds/kinds.hpp"

#include <algorithm>
#include <filesystem>
#include <optional>

#include "solver/files/input_stream.hpp"
#include "solver/files/text_file.hpp"
#include "solver/sources/duckdb/duckdb_source.hpp"
#include "solver/sources/json/json_source.hpp"
#include "solver/sources/kinds/folder_source.hpp"
#include "solver/sources/postgres/postgres_source.hpp"
#include "solver/sources/sqlite/sqlite_source.hpp"
#include "solver/sources/text/text_source.hpp"
#include "solver/sources/workbook/workbook_source.hpp"

namespace certus {
namespace {

enum class FileKind { sqlite, duckdb, parquet, workbook, old_workbook, json, text };

constexpr std::size_t telling_bytes = 1024;

FileKind kind_of_file(const std::string& path, std::string_view start, const LoadOptions& options) {
  if (starts_as_sqlite(start)) return FileKind::sqlite;
  if (starts_as_duckdb(start)) return FileKind::duckdb;
  if (starts_as_parquet(start)) return FileKind::parquet;
  if (starts_as_zip(start)) return FileKind::workbook;
  if (start.starts_with("\xd0\xcf\x11\xe0")) return FileKind::old_workbook;
  if (options.format) return options.format == TextFormat::json ? FileKind::json : FileKind::text;
  const std::string extension = file_extension(path);
  const bool is_named_json =
      extension == ".json" || extension == ".jsonl" || extension == ".ndjson";
  return starts_as_json(start, is_named_json) ? FileKind::json : FileKind::text;
}

/// Without `contents`, the file is read by its path.
std::unique_ptr<Source> open_kind(FileKind kind, const Operand& operand,
                                  std::optional<Bytes> contents, const ReadContext& context) {
  const std::string& path = operand.path;
  switch (kind) {
    case FileKind::sqlite: return open_sqlite(path, std::move(contents), context);
    case FileKind::duckdb: return open_duckdb(path, std::move(contents));
    case FileKind::parquet: return open_parquet(path, std::move(contents));
    case FileKind::workbook:
      return open_workbook(path, contents ? std::move(*contents) : read_bytes(path, context.budget),
                           context);
    case FileKind::old_workbook:
      throw InputError(display_name(path), 0,
                       "this is an Excel file of the old kind (.xls), or one with a password; save "
                       "it as .xlsx without a password");
    case FileKind::json: return open_json(path, std::move(contents));
    case FileKind::text: break;
  }
  return open_text_source(operand, std::move(contents), context);
}

std::unique_ptr<Source> open_file(const Operand& operand, const ReadContext& context) {
  InputStream stream(operand.path, context.budget);
  const FileKind kind = kind_of_file(operand.path, stream.peek(telling_bytes), context.options);
  // A database is opened where it lies even from standard input, for the log that may be beside it.
  const bool is_database = kind <= FileKind::parquet;
  const bool can_reopen =
      stream.is_regular_file() &&
      (is_database ? !stream.is_compressed() && real_path(operand.path) : operand.path != "-");
  return open_kind(kind, operand, can_reopen ? std::nullopt : std::optional(stream.read_rest()),
                   context);
}

std::vector<std::unique_ptr<Source>> open_folder(const Operand& operand,
                                                 const ReadContext& context) {
  const std::vector<std::string> files = table_files(operand.path);
  if (files.empty()) {
    throw InputError(operand.path, 0,
                     "this is a folder without tables: no name in it ends in .csv, .tsv, .tbl, "
                     ".json, .jsonl, .xlsx or .parquet");
  }
  std::vector<std::unique_ptr<Source>> sources;
  if (operand.relation && !has_file_named(files, *operand.relation)) {
    // The parts of one table, as Spark writes them.
    for (const std::string& file : files)
      sources.push_back(open_file({operand.relation, file}, context));
    return sources;
  }
  sources.push_back(open_folder_source(operand.path, files, open_file));
  // `generate` and `reduce` leave the query there.
  std::error_code ignored;
  const std::string query = std::filesystem::path(operand.path) / "query.cqa";
  if (!operand.relation && !context.options.format && std::filesystem::exists(query, ignored)) {
    sources.push_back(open_file({.path = query}, context));
  }
  return sources;
}

}  // namespace

std::vector<std::unique_ptr<Source>> open_sources(const Operand& operand,
                                                  const ReadContext& context) {
  const std::string& path = operand.path;
  std::error_code ignored;
  if (path != "-" && std::filesystem::is_directory(path, ignored))
    return open_folder(operand, context);
  std::vector<std::unique_ptr<Source>> sources;
  if (is_postgres_url(path)) {
    sources.push_back(open_postgres(path, context));
  } else if (is_url(path) && !std::filesystem::exists(path, ignored)) {
    throw InputError(
        display_name(path), 0,
        "the only URLs that are read start with postgresql://; fetch other data first");
  } else {
    sources.push_back(open_file(operand, context));
  }
  return sources;
}

std::unique_ptr<Source> open_source(const Operand& operand, Bytes contents,
                                    const ReadContext& context) {
  const FileKind kind =
      kind_of_file(operand.path, contents.view().substr(0, telling_bytes), context.options);
  return open_kind(kind, operand, std::move(contents), context);
}

}  // namespace certus
