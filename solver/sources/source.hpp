#pragma once

// What every kind of source stands behind. solver/sources/kinds/ has the list of kinds.
// Faults throw an `InputError` that names the place; a spent budget throws `LimitReached`.

#include <cstddef>
#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/sources/load_options.hpp"
#include "solver/sources/row_batch.hpp"

namespace certus {

/// Holds for one call: a source may outlive it.
struct ReadContext {
  const LoadOptions& options;
  const Budget& budget;
  /// Not for use on several threads. The loader drops repetitions.
  std::vector<std::string>& warnings;
};

struct SourceColumn {
  /// Empty if it has none.
  std::string name;
  /// As PostgreSQL names it, such as `bigint` or `numeric(12,2)`; cells are then spelt as it spells
  /// them. If empty, the type is inferred from the cells.
  std::string declared_type;
};

/// What the query expects of a table. It helps where the header has to be found.
struct TableHint {
  /// Columns that the table must have.
  std::vector<std::string> names;
  /// The highest column that is picked by its number, counted from 1.
  std::size_t highest_number = 0;
  /// Set if all columns are bound by position.
  std::optional<std::size_t> width;
  /// Whether every column may matter, as for `SELECT *`.
  bool wants_all = false;
  /// The columns that `--schema` declares, for a table that does not name its own.
  std::vector<std::string> declared_names;
};

struct ScanRequest {
  /// Positions in `SourceTable::columns`, each at most once; perhaps none.
  std::vector<std::size_t> columns;
  /// For sources that have no NULL of their own: whether an unquoted empty cell is one.
  bool empty_is_null = false;
  /// Lets the scan end after its first batches.
  bool is_sample = false;
};

/// Ends a scan that has found out that the table must be read in another way. What it delivered is
/// void, and the columns may have changed. A table throws it only before its first whole scan.
class TableReinterpreted : public std::exception {};

class SourceTable {
 public:
  virtual ~SourceTable() = default;

  /// For messages: "orders.csv" or "shop.db, table 'orders'". It never holds a password. Two names
  /// of one table in a source give the same place.
  [[nodiscard]] virtual std::string place() const = 0;
  [[nodiscard]] virtual const std::vector<SourceColumn>& columns() const = 0;
  /// Whether `RowBatch::lines` are lines of a text, and not numbers of rows.
  [[nodiscard]] virtual bool has_lines() const { return false; }
  /// The line that names the columns, for messages about them; 0 if there is none.
  [[nodiscard]] virtual std::size_t header_line() const { return 0; }
  /// How many leading columns the source itself marks as the key, as the bar of a fact does.
  [[nodiscard]] virtual std::optional<std::size_t> key_length() const { return std::nullopt; }
  /// Roughly, as text; 0 if unknown. Small tables are loaded first, and prune the large ones.
  [[nodiscard]] virtual std::size_t byte_count() const { return 0; }

  /// Delivers all rows. Every scan gives the same rows with the same lines, also after one that an
  /// exception ended. A table whose columns all have declared types is scanned once to load it, and
  /// again only to show rows to the user.
  virtual void scan(const ScanRequest& request, const BatchSink& sink,
                    const ReadContext& context) = 0;
};

/// A file or a database. It outlives its tables, and is used by one thread at a time.
class Source {
 public:
  virtual ~Source() = default;

  /// For messages. It never holds a password.
  [[nodiscard]] virtual std::string place() const = 0;
  /// Whether it is one table that has only its file's name. That table may then serve a query's
  /// only relation, and is not read unless it is opened.
  [[nodiscard]] virtual bool is_named_by_file() const { return false; }
  /// A table may be listed under several names, such as `orders` and `sales.orders`.
  virtual std::vector<std::string> table_names(const ReadContext& context) = 0;
  /// Requires one of `table_names`.
  virtual std::unique_ptr<SourceTable> open_table(const std::string& name, const TableHint& hint,
                                                  const ReadContext& context) = 0;
};

}  // namespace certus
