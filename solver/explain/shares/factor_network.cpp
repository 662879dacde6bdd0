// Bucket elimination (Dechter, "Bucket Elimination: A Unifying Framework for Reasoning"). To sum a
// variable out, multiply the factors that have it, which leaves one factor over its neighbours.
// A first pass plays this on the graph alone, always taking the variable with the smallest table,
// so a network that is too dense is given up before any arithmetic.

#include "solver/explain/shares/factor_network.hpp"

#include <absl/container/flat_hash_set.h>
#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>
#include <utility>

#include "solver/base/assert.hpp"

namespace certus {
namespace {

constexpr std::uint64_t largest_table = 1 << 20;

struct TableAxis {
  std::size_t size = 0;
  std::size_t stride = 0;
  std::size_t at = 0;
};
using TableAxes = absl::InlinedVector<TableAxis, 8>;

/// Visits `offset` plus each sum of strides, with the first axis fastest.
template <class Visit>
void for_each_offset(TableAxes axes, std::size_t offset, const Visit& visit) {
  for (;;) {
    visit(offset);
    auto* axis = axes.begin();
    for (; axis != axes.end() && ++axis->at == axis->size; ++axis) {
      offset -= (axis->size - 1) * axis->stride;
      axis->at = 0;
    }
    if (axis == axes.end()) return;
    offset += axis->stride;
  }
}

}  // namespace

class FactorNetwork::Ordering {
 public:
  enum class Step : std::uint32_t {};
  /// For each step the variable that goes, and then its neighbours.
  using Tables = Jagged<Step, Variable>;

  explicit Ordering(const FactorNetwork& network)
      : sizes_(network.sizes_), neighbours_(sizes_.size()), is_gone_(sizes_.size()) {
    for (const std::uint32_t size : sizes_) {
      log_sizes_.push_back(std::llround(64 * std::log2(size)));
    }
    log_tables_ = log_sizes_;
    edges_.reserve(network.scopes_.items().size());
    for (const FactorId factor : network.scopes_.ids()) {
      for (const Setting& a : network.scopes_[factor]) {
        for (const Setting& b : network.scopes_[factor]) connect(a.variable, b.variable);
      }
    }
    for (const Variable variable : sizes_.ids()) queue_.emplace(log_tables_[variable], variable);
  }

  std::optional<Tables> run(std::uint64_t work, Ticker& ticker) && {
    Tables tables;
    std::vector<Variable> scope;
    for (std::uint64_t cells = 0; !queue_.empty();) {
      const auto [log_table, variable] = queue_.top();
      queue_.pop();
      if (is_gone_[variable] || log_table != log_tables_[variable]) continue;
      ticker.tick();
      is_gone_[variable] = true;
      scope.assign(1, variable);
      std::uint64_t table = sizes_[variable];
      for (const Variable other : neighbours_[variable]) {
        if (is_gone_[other]) continue;
        scope.push_back(other);
        table *= sizes_[other];
        if (table > largest_table) return std::nullopt;
      }
      cells += table;
      if (cells > work) return std::nullopt;
      tables.add(scope);
      const auto rest = std::span(scope).subspan(1);
      for (const Variable a : rest) {
        log_tables_[a] -= log_sizes_[variable];
        for (const Variable b : rest) connect(a, b);
      }
      for (const Variable other : rest) queue_.emplace(log_tables_[other], other);
    }
    return tables;
  }

 private:
  using Entry = std::pair<std::int64_t, Variable>;

  void connect(Variable a, Variable b) {
    if (a >= b || !edges_.insert(std::uint64_t{raw(a)} << 32 | raw(b)).second) return;
    neighbours_[a].push_back(b);
    neighbours_[b].push_back(a);
    log_tables_[a] += log_sizes_[b];
    log_tables_[b] += log_sizes_[a];
  }

  const IdVector<Variable, std::uint32_t>& sizes_;
  IdVector<Variable, absl::InlinedVector<Variable, 6>> neighbours_;
  IdVector<Variable, bool> is_gone_;
  /// Logarithms in fixed point, so that adding and removing a neighbour cancel exactly.
  IdVector<Variable, std::int64_t> log_sizes_;
  IdVector<Variable, std::int64_t> log_tables_;
  absl::flat_hash_set<std::uint64_t> edges_;
  /// An entry that no longer matches `log_tables_` is stale.
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
};

class FactorNetwork::Elimination {
 public:
  using Step = Ordering::Step;

  Elimination(FactorNetwork& network, const Ordering::Tables& tables)
      : network_(network),
        tables_(tables),
        steps_(network.sizes_.size()),
        buckets_(tables.size(), no_id<FactorId>) {
    for (const Step step : tables.ids()) steps_[tables[step][0]] = step;
    for (const FactorId factor : network.scopes_.ids()) put_in_bucket(factor);
  }

  std::optional<double> run(std::uint64_t work, Ticker& ticker) && {
    double total = 1;
    std::uint64_t spent = 0;
    for (const Step step : tables_.ids()) {
      const auto scope = tables_[step];
      std::size_t cells = 1;
      for (const Variable variable : scope) cells *= network_.sizes_[variable];
      table_.assign(cells, 1.0);
      for (FactorId factor = buckets_[step]; factor != no_id<FactorId>; factor = next_[factor]) {
        ticker.tick();
        spent += network_.values_[factor].empty() ? clear(scope, factor) : multiply(scope, factor);
        if (spent > work) return std::nullopt;
      }
      const std::size_t size = network_.sizes_[scope[0]];
      std::vector<double> sums(cells / size);
      for (std::size_t sum = 0, cell = 0; cell < cells; ++sum) {
        for (const std::size_t end = cell + size; cell < end; ++cell) sums[sum] += table_[cell];
      }
      if (scope.size() == 1) {
        total *= sums[0];
        continue;
      }
      for (const Variable variable : scope.subspan(1)) network_.scopes_.push({variable});
      network_.values_.push_back(std::move(sums));
      put_in_bucket(network_.scopes_.close());
    }
    return total;
  }

 private:
  /// A factor waits for the first of its variables to go.
  void put_in_bucket(FactorId factor) {
    CERTUS_ASSERT(next_.size() == raw(factor));
    Step first = no_id<Step>;
    for (const Setting& setting : network_.scopes_[factor]) {
      first = std::min(first, steps_[setting.variable]);
    }
    next_.push_back(std::exchange(buckets_[first], factor));
  }

  /// These return the cells that they touched.
  std::size_t multiply(std::span<const Variable> scope, FactorId factor) {
    TableAxes axes;
    for (const Variable variable : scope) axes.push_back({network_.sizes_[variable]});
    std::size_t stride = 1;
    for (const Setting& setting : network_.scopes_[factor]) {
      const auto place = std::ranges::find(scope, setting.variable);
      CERTUS_ASSERT(place != scope.end());
      axes[static_cast<std::size_t>(place - scope.begin())].stride = stride;
      stride *= network_.sizes_[setting.variable];
    }
    const std::vector<double> values = std::move(network_.values_[factor]);
    std::size_t cell = 0;
    for_each_offset(std::move(axes), 0, [&](std::size_t at) { table_[cell++] *= values[at]; });
    return cell;
  }

  std::size_t clear(std::span<const Variable> scope, FactorId factor) {
    const auto settings = network_.scopes_[factor];
    TableAxes axes;
    std::size_t stride = 1;
    std::size_t offset = 0;
    for (const Variable variable : scope) {
      const auto setting = std::ranges::find(settings, variable, &Setting::variable);
      if (setting == settings.end()) {
        axes.push_back({network_.sizes_[variable], stride});
      } else {
        offset += setting->value * stride;
      }
      stride *= network_.sizes_[variable];
    }
    std::size_t cleared = 0;
    for_each_offset(std::move(axes), offset, [&](std::size_t at) {
      table_[at] = 0;
      ++cleared;
    });
    return cleared;
  }

  FactorNetwork& network_;
  const Ordering::Tables& tables_;
  IdVector<Variable, Step> steps_;
  /// Linked lists through `next_`.
  IdVector<Step, FactorId> buckets_;
  IdVector<FactorId, FactorId> next_;
  std::vector<double> table_;
};

void FactorNetwork::add_factor(std::initializer_list<Variable> scope, std::vector<double> values) {
  CERTUS_ASSERT(scope.size() > 0 && !values.empty());
  for (const Variable variable : scope) scopes_.push({variable});
  scopes_.close();
  values_.push_back(std::move(values));
}

void FactorNetwork::forbid(std::span<const Setting> settings) {
  CERTUS_ASSERT(!settings.empty());
  for (const Setting& a : settings) {
    for (const Setting& b : settings) {
      if (a.variable == b.variable && a.value != b.value) return;
    }
  }
  scopes_.add(settings);
  values_.emplace_back();
}

std::optional<double> FactorNetwork::sum(std::uint64_t work, const Budget& budget) && {
  Ticker ticker(budget);
  const auto tables = Ordering(*this).run(work, ticker);
  if (!tables) return std::nullopt;
  return Elimination(*this, *tables).run(work, ticker);
}

}  // namespace certus
