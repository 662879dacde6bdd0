// A step yields the tuples for which some block has only good rows: rows that match the atom and
// have a partner in each child. A row with NULL in its key is a block of its own.
//
// If the atom binds only its key, the children take or leave whole blocks. Its blocks are then
// judged first, by an anti-join with the rows that fail, and tell the children which of theirs
// matter. Otherwise rows are counted. Each child is a set of tuples, so a row meets at most one of
// them for given values of the step's variables, and the block qualifies if the count is its size.

#include <fmt/format.h>

#include <algorithm>

#include "solver/rewriting/narrowing.hpp"
#include "solver/rewriting/selectivity.hpp"
#include "solver/rewriting/selects.hpp"

namespace certus {
namespace {

constexpr std::string_view all_rows_match =
    "The keys of {} whose rows all match. A row with a NULL key stands alone.";

class StepWriter {
 public:
  StepWriter(const Conjunction& conjunction, StatementSql& statement)
      : statement_(statement), sql_(conjunction, statement) {}

  SelectText result() {
    const Conjunction& conjunction = sql_.conjunction;
    SelectText select{.is_distinct = !conjunction.is_determined_by_answer()};
    VariableTexts values = sql_.no_texts();
    join_steps(eliminate_atoms(conjunction.query), sql_.no_texts(), select, values, false);
    statement_.add_result(select, conjunction, values);
    return select;
  }

 private:
  /// Defines the steps and joins them to `select`. `narrows` is for one that reads a whole table.
  void join_steps(std::span<const EliminationStep> steps, Domains domains, SelectText& select,
                  VariableTexts& values, bool narrows) {
    for (const EliminationStep& step : steps) {
      const std::string name = write(step, domains);
      const bool has_few = is_selective(step, sql_.conjunction);
      join_step(step, name, select, values, narrows && has_few);
      if (!has_few || !sql_.may_reread(name)) continue;
      for (const VariableId variable : step.variables) {
        if (!domains[variable].empty() || sql_.is_null_safe(variable)) continue;
        domains[variable] = domain_of(statement_.quoted(sql_.name_of(variable)), name);
      }
    }
  }

  void join_step(const EliminationStep& step, const std::string& name, SelectText& select,
                 VariableTexts& values, bool narrows) const {
    std::vector<std::string> conditions;
    std::vector<std::string> sought;
    std::vector<std::string> columns;
    for (const VariableId variable : step.variables) {
      const std::string value = statement_.column(name, sql_.name_of(variable));
      if (values[variable].empty()) {
        values[variable] = value;
        continue;
      }
      const bool is_null_safe = sql_.is_null_safe(variable);
      conditions.push_back(statement_.equality(value, values[variable], is_null_safe));
      if (is_null_safe) continue;
      sought.push_back(values[variable]);
      columns.push_back(statement_.quoted(sql_.name_of(variable)));
    }
    const bool brings_values = sought.empty() || sought.size() < step.variables.size();
    if (brings_values) select.join(name, conditions);
    // PostgreSQL has no statistics of a CTE, and for a JOIN alone would rather hash the table.
    const bool needs_hint = narrows && statement_.dialect() == SqlDialect::postgres;
    if (sought.empty() || (brings_values && !needs_hint)) return;
    select.where.push_back(
        is_in_subquery(sought, fmt::format("SELECT {} FROM {}", fmt::join(columns, ", "), name)));
  }

  /// Returns the name of the step's CTE.
  std::string write(const EliminationStep& step, Domains domains) {
    AtomSql atom = sql_.atom_of(step);
    if (atom.binds_only_key() && atom.row_conditions.empty()) {
      const bool narrows = gains_by_going_first(step) && narrow_blocks(atom, step, domains, sql_);
      return take_blocks(step, atom, atom.select_blocks(), domains, narrows,
                         atom.table.key
                             ? "The keys of {} that match. Each repair has a row of each."
                             : "The rows of {} that match. It is trusted: each repair has them.");
    }
    const bool is_joined = narrow_blocks(atom, step, domains, sql_);
    if (atom.block_conditions.empty()) return count_rows(step, atom, domains);
    read_blocks_once(atom, sql_);
    if (atom.binds_only_key() && !atom.table.key->empty()) {
      const bool groups = statement_.dialect() == SqlDialect::spark;
      return take_blocks(step, atom, groups ? select_by_grouping(atom) : select_unspoilt(atom),
                         domains, !step.children.empty(), all_rows_match);
    }
    if (is_joined) offer_key_domains(atom, domains, sql_);
    return count_rows(step, atom, domains);
  }

  /// For an atom whose blocks need no judging. Most engines narrow such a plain join by themselves,
  /// but none a child that has its rows counted and no condition.
  [[nodiscard]] bool gains_by_going_first(const EliminationStep& step) const {
    return std::ranges::any_of(step.children, [&](const EliminationStep& child) {
      return statement_.dialect() == SqlDialect::postgres ||
             (!is_selective(child, sql_.conjunction) && !sql_.atom_of(child).binds_only_key());
    });
  }

  /// These two select the blocks whose rows all match, once `read_blocks_once` has left one
  /// condition on rows. Grouping is slower, but reads the rows once, where Spark would compute them
  /// three times.
  [[nodiscard]] SelectText select_by_grouping(const AtomSql& atom) const {
    SelectText select = atom.select_blocks();
    select.group_by = sql_.key_cells(atom.table);
    select.having =
        fmt::format("count(CASE WHEN {} THEN 1 END){}", atom.row_conditions.front(),
                    indented(fmt::format(">= CASE WHEN {} IS NULL THEN 1 ELSE count(*) END",
                                         fmt::join(select.group_by, " IS NULL OR "))));
    return select;
  }

  SelectText select_unspoilt(const AtomSql& atom) {
    SelectText matching = atom.select_matches();
    SelectText spoilt = atom.select_blocks();
    spoilt.columns = sql_.key_cells(atom.table);
    spoilt.where = {atom.row_conditions.front() + " IS NOT TRUE"};
    // PostgreSQL sees an anti-join below. Others list its pairs, so they get few rows, each once.
    if (statement_.dialect() != SqlDialect::postgres) {
      spoilt.is_distinct = true;
      spoilt.where.push_back(is_in_subquery(
          spoilt.columns,
          fmt::format("SELECT {} FROM {} AS {} WHERE {}", fmt::join(spoilt.columns, ", "),
                      atom.source, row_alias, atom.row_conditions.front())));
    }
    const std::string name =
        sql_.define(atom.table, "spoilt", "The keys of {} that a failing row spoils.", spoilt);
    std::vector<std::string> same_key;
    std::string cell;
    for (const std::size_t column : atom.table.key.value()) {
      cell = statement_.column(name, atom.table.columns[column]);
      same_key.push_back(cell + " = " + statement_.column(row_alias, atom.table.columns[column]));
    }
    matching.join(name, same_key, "LEFT JOIN");
    matching.where.push_back(cell + " IS NULL");
    return matching;
  }

  /// Joins the children to the blocks that `select` has. If it `narrows`, the blocks become a CTE
  /// first, which gives the children their domains.
  std::string take_blocks(const EliminationStep& step, AtomSql& atom, SelectText select,
                          Domains domains, bool narrows, std::string_view comment) {
    select.is_distinct = true;
    if (narrows) {
      std::vector<VariableId> own;
      own.reserve(atom.pattern.bindings.size());
      for (const auto& binding : atom.pattern.bindings) own.push_back(binding.variable);
      select.columns = sql_.named_values(own, atom.values);
      atom.source = sql_.define(atom.table, "keys", comment, select);
      atom.block_conditions.clear();
      select = atom.select_blocks();
      for (const VariableId variable : own) {
        atom.values[variable] = statement_.column(row_alias, sql_.name_of(variable));
        select.is_distinct |= std::ranges::count(step.variables, variable) == 0;
      }
      offer_key_domains(atom, domains, sql_);
      comment = "What is left of {} once it is joined.";
    }
    join_steps(step.children, domains, select, atom.values, atom.reads_table());
    select.columns = sql_.named_values(step.variables, atom.values);
    return sql_.define(atom.table, "certain", comment, select);
  }

  /// The CTE that counts the good rows for each key and tuple.
  struct GoodRows {
    std::string name;
    std::vector<std::string> key_names;
    /// If so, no two blocks yield the same tuple.
    bool is_key_yielded = true;
  };

  GoodRows count_good_rows(const EliminationStep& step, AtomSql& atom, const Domains& domains) {
    SelectText select = atom.select_matches();
    join_steps(step.children, domains, select, atom.values, atom.reads_table());
    select.columns = sql_.named_values(step.variables, atom.values);
    GoodRows good;
    UniqueNames names = sql_.column_names();
    for (const std::string& cell : sql_.key_cells(atom.table)) {
      const auto same = std::ranges::find_if(
          step.variables, [&](VariableId variable) { return atom.values[variable] == cell; });
      if (same != step.variables.end()) {
        good.key_names.push_back(sql_.name_of(*same));
        continue;
      }
      good.is_key_yielded = false;
      good.key_names.push_back(names.take(fmt::format("key_{}", good.key_names.size() + 1)));
      select.columns.push_back(sql_.named(cell, good.key_names.back()));
    }
    for (std::size_t i = 1; i <= select.columns.size(); ++i) {
      select.group_by.push_back(std::to_string(i));
    }
    if (select.columns.empty()) select.having = "count(*) > 0";
    select.columns.emplace_back("count(*) AS good_rows");
    good.name = sql_.define(atom.table, "good", "How many rows of each key of {} match.", select);
    return good;
  }

  std::string count_block_rows(const AtomSql& atom, const GoodRows& good, bool narrows) {
    SelectText select = atom.select_blocks();
    select.group_by = sql_.key_cells(atom.table);
    const std::span<const std::string> key = select.group_by;
    std::vector<std::string> good_key;
    for (std::size_t i = 0; i < key.size(); ++i) {
      select.columns.push_back(sql_.named(key[i], good.key_names[i]));
      good_key.push_back(statement_.quoted(good.key_names[i]));
    }
    // Tables tend to be in the order of their first key column, which makes a test of it cheap.
    if (narrows && !key.empty()) {
      select.where.push_back(is_in_subquery(key.first(1), domain_of(good_key[0], good.name)));
    }
    if (narrows && key.size() > 1) {
      select.where.push_back(is_in_subquery(
          key, fmt::format("SELECT {} FROM {}", fmt::join(good_key, ", "), good.name)));
    }
    select.columns.emplace_back("count(*) AS block_rows");
    select.having = "count(*) > 1";
    return sql_.define(atom.table, "sizes", "How many rows those keys have, if several.", select);
  }

  std::string count_rows(const EliminationStep& step, AtomSql& atom, const Domains& domains) {
    const GoodRows good = count_good_rows(step, atom, domains);
    const bool narrows =
        atom.reads_table() && is_selective(step, sql_.conjunction) && sql_.may_reread(good.name);
    const std::string sizes = count_block_rows(atom, good, narrows);
    std::vector<std::string> same_key;
    same_key.reserve(good.key_names.size());
    for (const std::string& name : good.key_names) {
      same_key.push_back(statement_.column(sizes, name) + " = " +
                         statement_.column(good.name, name));
    }
    SelectText select{.is_distinct = !good.is_key_yielded};
    select.join(good.name, {});
    select.join(sizes, same_key, "LEFT JOIN");
    select.where = {fmt::format("({}.good_rows < {}.block_rows) IS NOT TRUE", good.name, sizes)};
    for (const VariableId variable : step.variables) {
      select.columns.push_back(statement_.column(good.name, sql_.name_of(variable)));
    }
    return sql_.define(atom.table, "certain", all_rows_match, select);
  }

  StatementSql& statement_;
  StepSql sql_;
};

}  // namespace

SelectText certain_select(const Conjunction& conjunction, StatementSql& statement) {
  return StepWriter(conjunction, statement).result();
}

}  // namespace certus
