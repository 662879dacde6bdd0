// Each shared variable has a domain: the values that all atoms scanned so far allow. Scanning an
// atom drops its rows outside the domains, and narrows the domains to the rows that are left. The
// smallest atom goes first, so that a selective table thins the large ones before they are indexed.
// An atom is scanned again only when one of its domains has lost a good part of its values, which
// bounds the work even on a cycle.

#include "solver/conflicts/rows/semi_joins.hpp"

#include <algorithm>

namespace certus {
namespace {

struct SharedColumn {
  std::size_t column = 0;
  VariableId variable{};
  /// The size of the domain after the atom's last scan.
  std::size_t size_seen = SIZE_MAX;
};

class DomainNarrower {
 public:
  DomainNarrower(std::span<MatchedAtom> atoms, std::size_t variable_count,
                 std::size_t element_bound)
      : atoms_(atoms),
        element_bound_(element_bound),
        shared_(atoms.size()),
        domains_(variable_count),
        sizes_(variable_count, SIZE_MAX) {
    IdVector<VariableId, std::size_t> atom_counts(variable_count);
    for (std::size_t atom = 0; atom < atoms.size(); ++atom) {
      const auto& columns = atoms[atom].columns;
      for (std::size_t column = 0; column < columns.size(); ++column) {
        const VariableId variable = columns[column];
        if (variable == no_id<VariableId> || columns_of({&variable, 1}, columns)[0] != column) {
          continue;
        }
        shared_[atom].push_back({column, variable});
        ++atom_counts[variable];
      }
    }
    for (auto& columns : shared_) {
      std::erase_if(columns, [&](const SharedColumn& c) { return atom_counts[c.variable] < 2; });
    }
  }

  IdVector<VariableId, std::size_t> run(const Budget& budget) && {
    for (auto atom = next_atom(); atom; atom = next_atom()) {
      budget.check();
      scan(*atom);
    }
    return std::move(sizes_);
  }

 private:
  [[nodiscard]] std::optional<std::size_t> next_atom() const {
    const auto is_stale = [&](const SharedColumn& column) {
      return column.size_seen == SIZE_MAX || 4 * sizes_[column.variable] < 3 * column.size_seen;
    };
    std::optional<std::size_t> smallest;
    for (std::size_t atom = 0; atom < atoms_.size(); ++atom) {
      if (std::ranges::none_of(shared_[atom], is_stale)) continue;
      if (!smallest || atoms_[atom].rows.view().count < atoms_[*smallest].rows.view().count) {
        smallest = atom;
      }
    }
    return smallest;
  }

  void scan(std::size_t atom) {
    AtomRows& rows = atoms_[atom].rows;
    const std::size_t count_before = rows.view().count;
    for (const SharedColumn& shared : shared_[atom]) {
      if (sizes_[shared.variable] == shared.size_seen) continue;
      rows.keep_if([&domain = *domains_[shared.variable], column = shared.column](
                       const ElementId* row) { return domain.contains(row[column]); });
    }
    for (SharedColumn& shared : shared_[atom]) {
      if (shared.size_seen == SIZE_MAX || rows.view().count < count_before) {
        ElementSet& domain = domains_[shared.variable].emplace(element_bound_);
        insert_column(domain, rows.view(), shared.column);
        sizes_[shared.variable] = domain.count();
      }
      shared.size_seen = sizes_[shared.variable];
    }
  }

  std::span<MatchedAtom> atoms_;
  std::size_t element_bound_;
  std::vector<std::vector<SharedColumn>> shared_;
  IdVector<VariableId, std::optional<ElementSet>> domains_;
  IdVector<VariableId, std::size_t> sizes_;
};

/// Whether row `first` begins a block, all of whose facts follow and agree in the column.
bool begins_uniform_block(const AtomRows& facts, std::size_t first, std::size_t column,
                          const Blocks& blocks) {
  const RowView rows = facts.view();
  const auto block = blocks.facts(blocks.block_of(facts.fact(first)));
  const std::size_t last = first + block.size() - 1;
  if (block.front() != facts.fact(first) || last >= rows.count ||
      facts.fact(last) != block.back()) {
    return false;
  }
  for (std::size_t i = first + 1; i <= last; ++i) {
    if (rows[i][column] != rows[first][column]) return false;
  }
  return true;
}

}  // namespace

IdVector<VariableId, std::size_t> reduce_by_semi_joins(std::span<MatchedAtom> atoms,
                                                       std::size_t variable_count,
                                                       std::size_t element_bound,
                                                       const Budget& budget) {
  return DomainNarrower(atoms, variable_count, element_bound).run(budget);
}

void insert_column(ElementSet& set, RowView rows, std::size_t column) {
  set.insert_from(rows.count, [rows, column](ElementSet& own, std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) own.insert(rows[i][column]);
  });
}

ElementSet unavoidable_values(std::span<const MatchedAtom> atoms, VariableId variable,
                              const Database& database) {
  std::optional<ElementSet> so_far;
  for (const MatchedAtom& atom : atoms) {
    const std::size_t column = columns_of({&variable, 1}, atom.columns)[0];
    if (column == atom.columns.size()) continue;
    ElementSet values(database.dictionary().size());
    const RowView rows = atom.rows.view();
    values.insert_from(rows.count, [&](ElementSet& own, std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        if ((!so_far || so_far->contains(rows[i][column])) &&
            begins_uniform_block(atom.rows, i, column, database.blocks())) {
          own.insert(rows[i][column]);
        }
      }
    });
    so_far = std::move(values);
  }
  return std::move(so_far).value();
}

}  // namespace certus
