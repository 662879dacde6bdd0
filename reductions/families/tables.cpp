// The family `tables`: relations of equal size whose keys count from 1, with foreign keys that
// always find their row, and with a given share of conflicts.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "reductions/facts/fact_row.hpp"
#include "reductions/facts/variable_sets.hpp"
#include "reductions/families/makers.hpp"
#include "solver/base/random.hpp"

namespace certus {
namespace {

struct TableShape {
  std::uint64_t rows = 0;
  std::uint64_t block_size = 0;
  std::uint64_t conflicting_blocks = 0;
  std::uint64_t domain = 0;

  [[nodiscard]] std::uint64_t keys() const { return rows - conflicting_blocks * (block_size - 1); }
};

TableShape requested_shape(const FamilyRequest& request) {
  TableShape shape{size_between(request, 1, 1'000'000'000), request.block_size.value_or(2)};
  if (shape.block_size < 2) throw InputError("the family tables needs --block-size 2 or more");
  if (request.conflicting_rows && request.conflicting_keys) {
    throw InputError("give --conflicting-rows or --conflicting-keys, not both");
  }
  const double share = request.conflicting_keys.value_or(request.conflicting_rows.value_or(0.1));
  if (!(share >= 0 && share <= 1)) throw InputError("a share of conflicts is from 0 to 1");
  // One rounding and then whole numbers, so that every platform gets the same counts.
  constexpr std::uint64_t whole = 1'000'000'000;
  const auto parts = static_cast<std::uint64_t>(std::llround(share * whole));
  if (shape.block_size <= shape.rows) {
    const std::uint64_t divisor = request.conflicting_keys ? whole + parts * (shape.block_size - 1)
                                                           : whole * shape.block_size;
    shape.conflicting_blocks = shape.rows * parts / divisor;
  }
  shape.domain = request.domain.value_or(std::max(shape.rows / 10, shape.block_size));
  if (shape.domain < shape.block_size) throw InputError("--domain is less than --block-size");
  return shape;
}

/// How the rows that follow one atom get their values.
struct RowPlan {
  std::size_t atom = 0;
  VariableMarks in_key;
  /// For a variable outside the key, the first other atom that has it. Variables with the same
  /// one form a foreign key, and take the same number.
  IdVector<VariableId, std::optional<std::size_t>> joins;
  /// The variable in which the rows of a block are sure to differ.
  std::optional<VariableId> dissenter;
};

RowPlan plan_rows(const Query& query, std::size_t atom) {
  RowPlan plan{atom, key_variables(query, atom)};
  if (std::ranges::count(plan.in_key, true) == 0) {
    throw InputError(fmt::format("the family tables needs a variable in the key of each atom of {}",
                                 query.relations[query.atoms[atom].relation].name));
  }
  plan.joins.resize(query.variables.size());
  const VariableMarks own = atom_variables(query, atom);
  for (const VariableId variable : query.variables.ids()) {
    if (!own[variable] || plan.in_key[variable]) continue;
    for (std::size_t other = 0; other < query.atoms.size() && !plan.joins[variable]; ++other) {
      if (other != atom && atom_variables(query, other)[variable]) plan.joins[variable] = other;
    }
    if (!plan.dissenter) plan.dissenter = variable;
  }
  return plan;
}

class TableWriter {
 public:
  TableWriter(const Query& query, std::vector<RowPlan> plans, TableShape shape, Random random)
      : query_(query), plans_(std::move(plans)), shape_(shape), random_(random) {
    const auto can_differ = [](const RowPlan& plan) { return plan.dissenter.has_value(); };
    if (!std::ranges::all_of(plans_, can_differ)) shape_.conflicting_blocks = 0;
    // A foreign key must find its row in a relation with conflicts, which has fewer keys.
    foreign_keys_ = shape.keys();
  }

  void emit(const FactSink& sink) {
    std::vector<std::uint32_t> keys(shape_.keys());
    std::iota(keys.begin(), keys.end(), 0U);
    random_.shuffle(keys);
    std::vector<std::uint32_t> order(shape_.rows);
    std::iota(order.begin(), order.end(), 0U);
    random_.shuffle(order);
    const std::uint64_t conflicting_rows = shape_.conflicting_blocks * shape_.block_size;
    for (const std::uint64_t row : order) {
      const bool conflicts = row < conflicting_rows;
      const std::uint64_t block =
          conflicts ? row / shape_.block_size : row - conflicting_rows + shape_.conflicting_blocks;
      write_row(keys[block], conflicts ? row % shape_.block_size : 0, sink);
    }
  }

 private:
  /// The same for all rows of a block. Half the blocks point at a fixed partner, so that queries
  /// with a cycle have answers too.
  [[nodiscard]] std::uint64_t first_value(std::uint64_t key, const RowPlan& plan,
                                          VariableId variable) const {
    const Random of_block = block_draws_.split(key);
    if (!plan.joins[variable])
      return of_block.split(max_atoms + raw(variable)).below(shape_.domain);
    Random of_join = of_block.split(*plan.joins[variable]);
    const bool to_partner = key < foreign_keys_ && of_join.below(2) == 0;
    return to_partner ? foreign_keys_ - 1 - key : of_join.below(foreign_keys_);
  }

  void write_row(std::uint64_t key, std::uint64_t rank, const FactSink& sink) {
    const RowPlan& plan = plans_[key % plans_.size()];
    const Atom& atom = query_.atoms[plan.atom];
    const std::size_t key_length = query_.relations[atom.relation].key_length;
    row_.clear();
    for (std::size_t position = 0; position < atom.terms.size(); ++position) {
      if (const auto* constant = std::get_if<Constant>(&atom.terms[position])) {
        if (position < key_length || random_.below(2) == 0) {
          row_.value(constant->text);
        } else {
          row_.value().number(1 + random_.below(shape_.domain));
        }
        continue;
      }
      const VariableId variable = std::get<VariableId>(atom.terms[position]);
      row_.value().number(1 + (plan.in_key[variable] ? key : value(key, rank, plan, variable)));
    }
    sink(atom.relation, row_.values());
  }

  /// Each further row of a block disagrees in the dissenter, and in any other value by chance.
  [[nodiscard]] std::uint64_t value(std::uint64_t key, std::uint64_t rank, const RowPlan& plan,
                                    VariableId variable) const {
    const std::uint64_t first = first_value(key, plan, variable);
    const auto& joins = plan.joins[variable];
    const bool dissents = joins ? joins == plan.joins[*plan.dissenter] : variable == plan.dissenter;
    const std::uint64_t stream = joins ? *joins : max_atoms + raw(variable);
    const bool differs =
        rank > 0 && (dissents || block_draws_.split(key).split(stream).split(rank).below(2) == 0);
    if (!differs) return first;
    return (first + rank) % (joins ? std::max(foreign_keys_, shape_.block_size) : shape_.domain);
  }

  const Query& query_;
  std::vector<RowPlan> plans_;
  TableShape shape_;
  Random random_;
  Random block_draws_ = random_.split(0);
  std::uint64_t foreign_keys_ = 0;
  FactRow row_;
};

}  // namespace

GeneratedInstance make_tables(const Query& query, const FamilyRequest& request) {
  const TableShape shape = requested_shape(request);
  IdVector<RelationId, std::vector<RowPlan>> plans(query.relations.size());
  for (std::size_t atom = 0; atom < query.atoms.size(); ++atom) {
    plans[query.atoms[atom].relation].push_back(plan_rows(query, atom));
  }
  const Random random(request.seed);
  return {query, Answer::unknown, [=](const FactSink& sink) {
            for (const RelationId relation : plans.ids()) {
              TableWriter(query, plans[relation], shape, random.split(raw(relation))).emit(sink);
            }
          }};
}

}  // namespace certus
