#include <fmt/format.h>

#include <set>

#include "solver/rewriting/selects.hpp"

namespace certus {
namespace {

std::string alias_of(std::size_t atom) { return fmt::format("t{}", atom + 1); }

/// A repair has one row of a block. Rows that agree on all that two atoms read can stand for it.
/// Empty if any two rows will do.
std::string share_a_repair(const Conjunction& conjunction, std::size_t first, std::size_t second,
                           const StatementSql& statement) {
  const TableSql& table = statement.table_of(conjunction.query.atoms[first]);
  if (!table.key) return "";
  std::set<std::size_t> read;
  const auto add = [&](const Expression& input) { read.insert(input.index); };
  for (const std::size_t atom : {first, second}) {
    const RowPattern& pattern = conjunction.patterns[atom];
    for (const Expression& condition : pattern.conditions) for_each_input(condition, add);
    for (const auto& binding : pattern.bindings) for_each_input(binding.value, add);
  }
  const auto agree = [&](const auto& columns, bool is_null_safe) {
    std::vector<std::string> tests;
    tests.reserve(columns.size());
    for (const std::size_t column : columns) {
      tests.push_back(statement.equality(statement.column(alias_of(first), table.columns[column]),
                                         statement.column(alias_of(second), table.columns[column]),
                                         is_null_safe));
    }
    return fmt::to_string(fmt::join(tests, " AND "));
  };
  for (const std::size_t column : *table.key) read.erase(column);
  if (read.empty() || table.key->empty()) return agree(read, true);
  return fmt::format("CASE WHEN {} THEN {} ELSE TRUE END", agree(*table.key, false),
                     agree(read, true));
}

}  // namespace

SelectText possible_select(const Conjunction& conjunction, const StatementSql& statement) {
  const std::vector<Atom>& atoms = conjunction.query.atoms;
  SelectText select{.is_distinct = true};
  IdVector<VariableId, std::string> values(conjunction.query.variables.size());
  for (std::size_t atom = 0; atom < atoms.size(); ++atom) {
    const TableSql& table = statement.table_of(atoms[atom]);
    const ExpressionSql on_row = statement.on_rows(table, alias_of(atom));
    std::vector<std::string> joins;
    for (const auto& binding : conjunction.patterns[atom].bindings) {
      std::string& value = values[binding.variable];
      if (value.empty()) {
        value = on_row.operand(binding.value);
      } else {
        joins.push_back(
            statement.equality(on_row.operand(binding.value), value, binding.is_null_safe));
      }
    }
    select.join(table.source + " AS " + alias_of(atom), joins);
    for (const Expression& condition : conjunction.patterns[atom].conditions) {
      select.where.push_back(on_row.conjunct(condition));
    }
    for (std::size_t earlier = 0; earlier < atom; ++earlier) {
      if (atoms[earlier].relation != atoms[atom].relation) continue;
      const std::string test = share_a_repair(conjunction, earlier, atom, statement);
      if (!test.empty()) select.where.push_back(test);
    }
  }
  statement.add_result(select, conjunction, values);
  return select;
}

}  // namespace certus
