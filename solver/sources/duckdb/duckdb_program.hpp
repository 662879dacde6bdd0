#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/files/bytes.hpp"
#include "solver/files/file_stamp.hpp"
#include "solver/sources/row_batch.hpp"

namespace certus {

/// Runs queries on one file in the program `duckdb`, which can reach no other file and no network.
/// The file is its standard input. Members throw `InputError` or `LimitReached`.
class DuckdbProgram {
 public:
  enum class FileKind { parquet, database };
  /// An expression to select. One whose text may need escapes must say so.
  struct Output {
    std::string sql;
    bool is_free_text = true;
  };

  /// What a query selects from to read a Parquet file.
  static constexpr const char* parquet_table = "read_parquet('/dev/stdin')";

  DuckdbProgram(FileKind kind, const std::string& path, std::optional<Bytes> contents);

  /// `from` is what follows FROM, and `place` is for messages.
  void scan(const std::vector<Output>& outputs, const std::string& from, const BatchSink& sink,
            const std::string& place, const Budget& budget) const;
  /// For a few rows. NULL is the empty text.
  [[nodiscard]] std::vector<std::vector<std::string>> query(const std::vector<Output>& outputs,
                                                            const std::string& from,
                                                            const std::string& place,
                                                            const Budget& budget) const;

 private:
  [[nodiscard]] std::vector<std::string> command(const std::string& select,
                                                 const std::string& place) const;

  FileKind kind_;
  std::string path_;
  std::optional<Bytes> contents_;
  /// Each query is a process of its own, so only these make them see one state.
  std::vector<FileStamp> stamps_;
};

}  // namespace certus
