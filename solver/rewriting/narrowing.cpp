#include "solver/rewriting/narrowing.hpp"

#include <fmt/format.h>

#include <set>

#include "solver/rewriting/selectivity.hpp"

namespace certus {
namespace {

/// The variables on which the child can narrow the atom: IN would lose a NULL that joins.
std::vector<VariableId> joined_variables(const AtomSql& atom, const EliminationStep& child,
                                         const StepSql& sql) {
  std::vector<VariableId> joined;
  if (!is_selective(child, sql.conjunction)) return joined;
  for (const auto& binding : sql.conjunction.patterns[child.atom].bindings) {
    if (!binding.is_null_safe && atom.pattern.find(binding.variable) != nullptr) {
      joined.push_back(binding.variable);
    }
  }
  return joined;
}

/// The condition that the step, with the nearest selective ones below it, has the atom's values of
/// `variables` on the unrepaired data. It reads only tables, so the engine has their statistics.
std::string is_possible(const AtomSql& atom, const EliminationStep& step,
                        std::span<const VariableId> variables, StepSql& sql, int depth = 0) {
  constexpr int deepest = 3;
  const AtomSql partner = sql.atom_of(step);
  SelectText select = partner.select_matches();
  for (const EliminationStep& child : step.children) {
    const std::vector<VariableId> joined = joined_variables(partner, child, sql);
    if (joined.empty() || depth == deepest) continue;
    select.where.push_back(is_possible(partner, child, joined, sql, depth + 1));
  }
  select.columns = sql.named_values(variables, partner.values);
  std::vector<std::string> values;
  values.reserve(variables.size());
  for (const VariableId variable : variables) values.push_back(atom.values[variable]);
  std::string comment = "What {} offers if conflicts are ignored.";
  // PostgreSQL overrates rows that leave a worker or come through an index, and so would scan the
  // narrowed table on one core. It takes this test to leave a third of the rows, which offsets
  // that.
  if (depth == 0 && sql.statement.dialect() == SqlDialect::postgres) {
    select.where.push_back(fmt::format("{0} <= {0}", partner.values[variables.front()]));
    comment += " The last test only steers the planner.";
  }
  const std::string name = sql.define(partner.table, "possible", comment, select);
  return is_in_subquery(values, "SELECT * FROM " + name);
}

/// The variables of the key on which the atom's own conditions should narrow it, at the price of a
/// second scan: none unless they seem far more selective than its children. Only a joined variable
/// will do, since IN loses a key with NULL in it.
std::vector<VariableId> self_narrowing_variables(const AtomSql& atom, const EliminationStep& step,
                                                 const Domains& domains, const StepSql& sql) {
  constexpr double worthwhile_gain = 4;
  std::set<VariableId> joined;
  double children_share = 1;
  for (const EliminationStep& child : step.children) {
    const std::size_t count_before = joined.size();
    for (const VariableId variable : child.variables) {
      const RowPattern::Binding* const binding = atom.pattern.find(variable);
      if (binding == nullptr || binding->is_null_safe || !atom.is_of_block(binding->value))
        continue;
      if (!domains[variable].empty()) return {};
      joined.insert(variable);
    }
    if (joined.size() > count_before) children_share *= guessed_share(child, sql.conjunction);
  }
  if (atom.row_conditions.empty() ||
      worthwhile_gain * guessed_share(atom.pattern) > children_share) {
    return {};
  }
  return {joined.begin(), joined.end()};
}

}  // namespace

std::string domain_of(std::string_view value, std::string_view source) {
  // DuckDB hands a subquery's values to the scan, as a Bloom filter, only if it has a condition.
  return fmt::format("SELECT {0} FROM {1} WHERE {0} IS NOT NULL", value, source);
}

bool narrow_blocks(AtomSql& atom, const EliminationStep& step, const Domains& domains,
                   StepSql& sql) {
  const std::size_t count_before = atom.block_conditions.size();
  for (const auto& binding : atom.pattern.bindings) {
    const std::string& domain = domains[binding.variable];
    if (domain.empty() || !atom.is_of_block(binding.value)) continue;
    atom.block_conditions.push_back(is_in_subquery({&atom.values[binding.variable], 1}, domain));
  }
  if (const auto own = self_narrowing_variables(atom, step, domains, sql); !own.empty()) {
    atom.block_conditions.push_back(is_possible(atom, step, own, sql));
    return true;
  }
  for (const EliminationStep& child : step.children) {
    std::vector<VariableId> joined = joined_variables(atom, child, sql);
    std::erase_if(joined, [&](VariableId variable) {
      return !domains[variable].empty() || !atom.is_of_block(atom.pattern.find(variable)->value);
    });
    if (!joined.empty()) atom.block_conditions.push_back(is_possible(atom, child, joined, sql));
  }
  return atom.block_conditions.size() > count_before;
}

void read_blocks_once(AtomSql& atom, StepSql& sql) {
  // Values are computed later: on a row that does not match, that might raise an error.
  std::set<std::string> columns;
  for (const std::size_t column : atom.table.key.value())
    columns.insert(atom.table.columns[column]);
  for (const auto& binding : atom.pattern.bindings) {
    for_each_input(binding.value, [&](const Expression& input) {
      columns.insert(atom.table.columns[input.index]);
    });
  }
  SelectText select = atom.select_blocks();
  UniqueNames names;
  for (const std::string& column : columns) {
    names.take(column);
    select.columns.push_back(sql.statement.column(row_alias, column));
  }
  if (!atom.row_conditions.empty()) {
    const std::string flag = names.take("is_match");
    select.columns.push_back(fmt::format("({}) AS {}", all_of_them(atom.row_conditions), flag));
    atom.row_conditions = {fmt::format("{}.{}", row_alias, flag)};
  }
  atom.source =
      sql.define(atom.table, "rows", "All rows of the keys of {} that can matter.", select);
  atom.block_conditions.clear();
}

void offer_key_domains(const AtomSql& atom, Domains& domains, const StepSql& sql) {
  if (!sql.may_reread(atom.source)) return;
  for (const auto& binding : atom.pattern.bindings) {
    std::string& domain = domains[binding.variable];
    if (!domain.empty() || binding.is_null_safe || !atom.is_of_block(binding.value)) continue;
    domain =
        domain_of(atom.values[binding.variable], fmt::format("{} AS {}", atom.source, row_alias));
  }
}

}  // namespace certus
