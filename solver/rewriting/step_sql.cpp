#include "solver/rewriting/step_sql.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace certus {

bool AtomSql::is_of_block(const Expression& expression) const {
  bool reads_only_key = true;
  for_each_input(expression, [&](const Expression& input) {
    reads_only_key &= !table.key || std::ranges::count(*table.key, input.index) > 0;
  });
  return reads_only_key;
}

bool AtomSql::binds_only_key() const {
  return std::ranges::all_of(pattern.bindings,
                             [&](const auto& binding) { return is_of_block(binding.value); });
}

SelectText AtomSql::select_blocks() const {
  SelectText select;
  select.join(fmt::format("{} AS {}", source, row_alias), block_conditions);
  return select;
}

SelectText AtomSql::select_matches() const {
  SelectText select = select_blocks();
  select.where.insert(select.where.end(), row_conditions.begin(), row_conditions.end());
  return select;
}

StepSql::StepSql(const Conjunction& whole, StatementSql& written)
    : conjunction(whole),
      statement(written),
      names_(whole.query.variables.size()),
      is_null_safe_(names_.size()) {
  for (const char* own : {"good_rows", "block_rows", "holds"}) column_names_.take(own);
  // A variable is best named after a key.
  for (const bool needs_key : {true, false}) {
    for (std::size_t index = 0; index < whole.patterns.size(); ++index) {
      const AtomSql atom = atom_of({index});
      for (const RowPattern::Binding& binding : atom.pattern.bindings) {
        if (!names_[binding.variable].empty() || (needs_key && !atom.is_of_block(binding.value))) {
          continue;
        }
        const bool is_column = binding.value.op == Operator::column;
        names_[binding.variable] =
            column_names_.take(is_column ? atom.table.columns[binding.value.index] : "computed");
        is_null_safe_[binding.variable] = binding.is_null_safe;
      }
    }
  }
}

AtomSql StepSql::atom_of(const EliminationStep& step) const {
  const TableSql& table = statement.table_of(conjunction.query.atoms[step.atom]);
  AtomSql atom{table, conjunction.patterns[step.atom], table.source, {}, {}, no_texts()};
  const ExpressionSql on_row = statement.on_rows(table, std::string(row_alias));
  for (const auto& binding : atom.pattern.bindings) {
    atom.values[binding.variable] = on_row.operand(binding.value);
  }
  for (const Expression& condition : atom.pattern.conditions) {
    (atom.is_of_block(condition) ? atom.block_conditions : atom.row_conditions)
        .push_back(on_row.conjunct(condition));
  }
  return atom;
}

std::vector<std::string> StepSql::key_cells(const TableSql& table) const {
  std::vector<std::string> cells;
  for (const std::size_t column : table.key.value()) {
    cells.push_back(statement.column(row_alias, table.columns[column]));
  }
  return cells;
}

std::string StepSql::named(const std::string& value, const std::string& name) const {
  const std::string quoted = statement.quoted(name);
  const bool has_name = value.substr(value.find_first_of(".( ") + 1) == quoted;
  return has_name ? value : value + " AS " + quoted;
}

std::vector<std::string> StepSql::named_values(std::span<const VariableId> variables,
                                               const VariableTexts& values) const {
  std::vector<std::string> columns;
  columns.reserve(variables.size());
  for (const VariableId variable : variables) {
    columns.push_back(named(values[variable], names_[variable]));
  }
  return columns;
}

bool StepSql::may_reread(const std::string& name) const {
  // SQLite only parses the copies, but Spark computes each.
  const std::size_t largest_copied = statement.dialect() == SqlDialect::spark ? 1 : 32;
  return statement.dialect() == SqlDialect::postgres ||
         statement.script.expanded_size(name) <= largest_copied;
}

std::string StepSql::define(const TableSql& table, std::string_view role, std::string_view comment,
                            SelectText select) {
  if (select.columns.empty()) select.columns = {"1 AS holds"};
  std::string name = statement.script.new_name(table.name, role);
  statement.script.add(fmt::format(fmt::runtime(comment), plain_word(table.name)), name,
                       select.text());
  return name;
}

}  // namespace certus
