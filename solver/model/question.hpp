#pragma once

// A query in SQL, or in atoms with types, once its names and types are known: a union of flat
// selects. Joins, CTEs, derived tables, EXISTS, IN and INTERSECT have all become aliases and
// conjuncts.

#include <optional>
#include <string>
#include <vector>

#include "solver/model/expression.hpp"
#include "solver/model/query.hpp"

namespace certus {

enum class TableId : std::uint32_t {};

struct Column {
  std::string name;
  /// In a question, known only for the key and for the columns that the question reads.
  Type type{TypeKind::unknown};
  bool operator==(const Column&) const = default;
};

struct Table {
  std::string name;
  std::vector<Column> columns{};
  /// Indices of columns. A table without one is trusted: each row is a block. An empty key, which
  /// only atoms can state, makes all rows one block.
  std::optional<std::vector<std::size_t>> key{};
  /// Set if atoms name the table: `columns` are then the positions of this signature, which binds
  /// them to the data as it does for plain atoms.
  std::optional<Signature> signature{};
  /// It may have more columns than these: neither data nor a schema describes it.
  bool is_open = false;

  [[nodiscard]] bool is_trusted() const { return !key; }
  bool operator==(const Table&) const = default;
};

struct Alias {
  /// Unique in its select.
  std::string name;
  TableId table{};
  /// Whether each of its rows counts in an aggregate. Not so under EXISTS and IN.
  bool multiplies = true;
};

struct Select {
  /// 1 to `max_atoms`.
  IdVector<AliasId, Alias> aliases;
  /// All must be true. None is an AND, and NOT is pushed down.
  std::vector<Expression> conjuncts;
  /// As `Question::output_types`, up to the width of integers and the scale of decimals.
  std::vector<Expression> outputs;
};

enum class AggregateFunction : std::uint8_t {
  count_rows,
  count,
  count_distinct,
  sum,
  sum_distinct,
  min,
  max
};

struct Aggregate {
  AggregateFunction function = AggregateFunction::count_rows;
  /// The output that is its argument; none for `count_rows`.
  std::optional<std::size_t> output;
  /// Of its result.
  Type type;
};

struct ResultColumn {
  std::string name;
  Type type;
  /// Shows `Question::aggregates[index]` if set, otherwise output `index`.
  bool is_aggregate = false;
  /// Without aggregates, column i shows output i.
  std::size_t index = 0;
};

struct SortKey {
  /// An index of `Question::columns`.
  std::size_t column = 0;
  bool descending = false;
  bool nulls_first = false;
};

enum class Language : std::uint8_t { atoms, sql };

struct Question {
  Language language = Language::sql;
  /// As written. Bound to a catalogue of `tables`, it gives this question again.
  std::string text;
  /// Those that some select uses.
  IdVector<TableId, Table> tables;
  /// At least one. Answers are a set; under aggregates the selects' rows add up, as in UNION ALL.
  std::vector<Select> selects;
  std::vector<Type> output_types;
  /// Empty for a Boolean question.
  std::vector<ResultColumn> columns;

  /// If there are any, the first `group_count` outputs are the GROUP BY expressions, and the others
  /// are the aggregates' arguments.
  std::vector<Aggregate> aggregates;
  std::size_t group_count = 0;

  /// These act on the finished list of answers.
  std::vector<SortKey> order;
  std::size_t offset = 0;
  std::optional<std::size_t> limit;

  [[nodiscard]] bool has_aggregates() const { return !aggregates.empty(); }
};

}  // namespace certus
