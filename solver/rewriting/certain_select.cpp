// Each step is a set of tuples, so a row meets at most one tuple of each child for given values of
// the step's variables. Counting the rows that join therefore counts the block's good rows, repeats
// included, and the block qualifies if that is its size. A row with NULL in its key is a block of
// its own: it qualifies by being good.
//
// A step takes the cheapest of three forms: a plain join, if the rows of a block cannot differ for
// the atom; one grouping, if the children pick whole blocks; or else the good rows first, and then
// the sizes of just their blocks.

#include <fmt/format.h>

#include <algorithm>

#include "solver/rewriting/elimination.hpp"
#include "solver/rewriting/selects.hpp"

namespace certus {
namespace {

const std::string row_alias = "t";

bool reads_only(const Expression& expression, std::span<const std::size_t> columns) {
  bool is_within = true;
  for_each_input(expression, [&](const Expression& input) {
    is_within = is_within && std::ranges::count(columns, input.index) > 0;
  });
  return is_within;
}

class StepWriter {
 public:
  StepWriter(const Conjunction& conjunction, StatementSql& statement)
      : conjunction_(conjunction),
        statement_(statement),
        names_(conjunction.query.variables.size()),
        is_null_safe_(names_.size()) {
    for (const char* own : {"good_rows", "block_rows", "holds"}) column_names_.take(own);
  }

  SelectText result() {
    SelectText select{.is_distinct = !conjunction_.is_determined_by_answer()};
    Values values(names_.size());
    join_steps(eliminate_atoms(conjunction_.query), select, values);
    statement_.add_result(select, conjunction_, values);
    return select;
  }

 private:
  /// How the select at hand spells each variable; empty for those that it lacks.
  using Values = IdVector<VariableId, std::string>;

  /// The rows of a step's atom, joined with its children.
  struct Matches {
    const EliminationStep& step;
    const TableSql& table;
    SelectText select;
    Values values;
    /// The atom's conditions that may tell two rows of a block apart.
    std::vector<std::string> row_conditions;
  };

  void name_variable(const RowPattern::Binding& binding, const TableSql& table) {
    if (!names_[binding.variable].empty()) return;
    const bool is_column = binding.value.op == Operator::column;
    names_[binding.variable] =
        column_names_.take(is_column ? table.columns[binding.value.index] : "computed");
    is_null_safe_[binding.variable] = binding.is_null_safe;
  }

  void join_steps(std::span<const EliminationStep> steps, SelectText& select, Values& values) {
    for (const EliminationStep& step : steps) {
      const std::string name = write(step);
      std::vector<std::string> conditions;
      for (const VariableId variable : step.variables) {
        const std::string value = statement_.column(name, names_[variable]);
        if (values[variable].empty()) {
          values[variable] = value;
        } else {
          conditions.push_back(
              statement_.equality(value, values[variable], is_null_safe_[variable]));
        }
      }
      select.join(name, conditions);
    }
  }

  [[nodiscard]] std::string named(const std::string& value, const std::string& name) const {
    const std::string quoted = statement_.quoted(name);
    const bool has_name = value.substr(value.find_first_of(".( ") + 1) == quoted;
    return has_name ? value : value + " AS " + quoted;
  }

  [[nodiscard]] std::vector<std::string> yielded(const EliminationStep& step,
                                                 const Values& values) const {
    std::vector<std::string> columns;
    for (const VariableId variable : step.variables) {
      columns.push_back(named(values[variable], names_[variable]));
    }
    return columns;
  }

  std::string define(const Matches& matches, SelectText select, std::string_view comment) {
    select.columns = yielded(matches.step, matches.values);
    if (select.columns.empty()) select.columns = {"1 AS holds"};
    std::string name = statement_.script.new_name(matches.table.name, "certain");
    statement_.script.add(fmt::format(fmt::runtime(comment), plain_word(matches.table.name)), name,
                          select.text());
    return name;
  }

  /// Returns the name of the step's CTE.
  std::string write(const EliminationStep& step) {
    const RowPattern& pattern = conjunction_.patterns[step.atom];
    const TableSql& table = statement_.table_of(conjunction_.query.atoms[step.atom]);
    const auto is_of_block = [&](const Expression& expression) {
      return !table.key || reads_only(expression, *table.key);
    };
    const ExpressionSql on_row = statement_.on_rows(table, row_alias);
    Matches matches{step, table, {.is_distinct = true}, Values(names_.size())};
    matches.select.join(table.source + " AS " + row_alias, {});
    bool joins_blocks = true;
    for (const auto& binding : pattern.bindings) {
      matches.values[binding.variable] = on_row.operand(binding.value);
      joins_blocks = joins_blocks && is_of_block(binding.value);
    }
    for (const Expression& condition : pattern.conditions) {
      (is_of_block(condition) ? matches.select.where : matches.row_conditions)
          .push_back(on_row.conjunct(condition));
    }
    join_steps(step.children, matches.select, matches.values);
    for (const auto& binding : pattern.bindings) name_variable(binding, table);
    if (joins_blocks && matches.row_conditions.empty()) {
      return define(matches, matches.select,
                    table.key ? "The keys of {} that match. Each repair has a row of each."
                              : "The rows of {} that match. It is trusted: each repair has them.");
    }
    const bool is_narrowed = !step.children.empty() || !matches.select.where.empty();
    return joins_blocks && is_narrowed && !table.key->empty() ? group_whole_blocks(matches)
                                                              : compare_with_sizes(matches);
  }

  [[nodiscard]] std::vector<std::string> key_cells(const TableSql& table) const {
    std::vector<std::string> cells;
    for (const std::size_t column : *table.key) {
      cells.push_back(statement_.column(row_alias, table.columns[column]));
    }
    return cells;
  }

  /// Whether no two blocks can yield the same tuple.
  [[nodiscard]] bool yields_key(const Matches& matches) const {
    return std::ranges::all_of(key_cells(matches.table), [&](const std::string& cell) {
      return std::ranges::any_of(matches.step.variables, [&](VariableId variable) {
        return matches.values[variable] == cell;
      });
    });
  }

  std::string group_whole_blocks(const Matches& matches) {
    SelectText select = matches.select;
    select.is_distinct = !yields_key(matches);
    const std::vector<std::string> key = key_cells(matches.table);
    select.group_by = key;
    for (const VariableId variable : matches.step.variables) {
      if (conjunction_.patterns[matches.step.atom].find(variable) != nullptr) continue;
      select.group_by.push_back(matches.values[variable]);
    }
    select.having =
        fmt::format("count(CASE WHEN {} THEN 1 END){}", fmt::join(matches.row_conditions, " AND "),
                    indented(fmt::format(">= CASE WHEN {} IS NULL THEN 1 ELSE count(*) END",
                                         fmt::join(key, " IS NULL OR "))));
    return define(matches, select, "The keys of {} whose rows all match.");
  }

  /// Defines the count of good rows for each key and tuple. Returns the names of the key's columns.
  std::vector<std::string> count_good_rows(const Matches& matches, const std::string& name) {
    SelectText good = matches.select;
    good.is_distinct = false;
    good.where.insert(good.where.end(), matches.row_conditions.begin(),
                      matches.row_conditions.end());
    good.columns = yielded(matches.step, matches.values);
    UniqueNames names = column_names_;
    std::vector<std::string> key_names;
    for (const std::string& cell : key_cells(matches.table)) {
      const auto& variables = matches.step.variables;
      const auto same = std::ranges::find_if(
          variables, [&](VariableId variable) { return matches.values[variable] == cell; });
      key_names.push_back(same != variables.end()
                              ? names_[*same]
                              : names.take(fmt::format("key_{}", key_names.size() + 1)));
      if (same == variables.end()) good.columns.push_back(named(cell, key_names.back()));
    }
    for (std::size_t i = 1; i <= good.columns.size(); ++i)
      good.group_by.push_back(std::to_string(i));
    if (good.columns.empty()) good.having = "count(*) > 0";
    good.columns.emplace_back("count(*) AS good_rows");
    statement_.script.add(
        fmt::format("How many rows of each key of {} match.", plain_word(matches.table.name)), name,
        good.text());
    return key_names;
  }

  std::string compare_with_sizes(Matches& matches) {
    const TableSql& table = matches.table;
    const std::string good = statement_.script.new_name(table.name, "good");
    const std::string sizes = statement_.script.new_name(table.name, "sizes");
    const std::vector<std::string> key_names = count_good_rows(matches, good);
    SelectText counted{.group_by = key_cells(table)};
    std::vector<std::string> quoted_key;
    std::vector<std::string> has_good_row;
    std::vector<std::string> same_key;
    for (std::size_t i = 0; i < key_names.size(); ++i) {
      quoted_key.push_back(statement_.quoted(key_names[i]));
      counted.columns.push_back(named(counted.group_by[i], key_names[i]));
      has_good_row.push_back(statement_.column("k", key_names[i]) + " = " + counted.group_by[i]);
      same_key.push_back(statement_.column(sizes, key_names[i]) + " = " +
                         statement_.column(good, key_names[i]));
    }
    counted.columns.emplace_back("count(*) AS block_rows");
    counted.join(table.source + " AS " + row_alias, {});
    const bool is_narrowed = !matches.select.where.empty() || !matches.row_conditions.empty();
    if (is_narrowed && !key_names.empty()) {
      counted.join(
          fmt::format("(SELECT DISTINCT {} FROM {}) AS k", fmt::join(quoted_key, ", "), good),
          has_good_row);
    }
    statement_.script.add("How many rows those keys have.", sizes, counted.text());

    SelectText select{.is_distinct = !yields_key(matches)};
    select.join(good, {});
    select.join(sizes, same_key, "LEFT JOIN");
    select.where = {fmt::format("{}.good_rows >= coalesce({}.block_rows, 1)", good, sizes)};
    for (const VariableId variable : matches.step.variables) {
      matches.values[variable] = statement_.column(good, names_[variable]);
    }
    return define(matches, select,
                  "The keys of {} whose rows all match. A row with a NULL key stands alone.");
  }

  const Conjunction& conjunction_;
  StatementSql& statement_;
  UniqueNames column_names_;
  /// The name of each variable's column in the CTEs.
  IdVector<VariableId, std::string> names_;
  IdVector<VariableId, bool> is_null_safe_;
};

}  // namespace

SelectText certain_select(const Conjunction& conjunction, StatementSql& statement) {
  return StepWriter(conjunction, statement).result();
}

}  // namespace certus
