// From solutions to rows. A solution's witness is its facts that are in conflict; if two of them
// share a block, no repair has it, and it counts only for the data as it is.
//
// Where every alias multiplies, each solution is a row, and is tallied as it streams by. Under
// EXISTS or IN, the solutions that agree on their multiplying facts and their outputs are one row
// with several witnesses, so they are first listed and then grouped.

#include "solver/ranges/rows/collect_rows.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>

#include "solver/base/assert.hpp"
#include "solver/base/parallel.hpp"
#include "solver/base/stage.hpp"
#include "solver/query/expressions/evaluate.hpp"
#include "solver/query/expressions/values.hpp"
#include "solver/ranges/rows/row_collector.hpp"
#include "solver/ranges/rows/solution_stream.hpp"

namespace certus {
namespace {

AtomSet multiplying_atoms(const Question& question) {
  AtomSet atoms = 0;
  std::size_t atom = 0;
  for (const Select& select : question.selects) {
    for (const Alias& alias : select.aliases) atoms |= AtomSet{alias.multiplies} << atom++;
  }
  return atoms;
}

/// Reads solutions on one thread.
class SolutionReader {
 public:
  SolutionReader(const Instance& instance, const Branch& branch, const SolutionStream& stream,
                 OutputTexts& texts)
      : instance_(instance),
        blocks_(instance.database.blocks()),
        branch_(branch),
        stream_(stream),
        texts_(texts),
        elements_(instance.query.variables.size()),
        inputs_(element_inputs(elements_, instance.database.dictionary())),
        outputs_(branch.outputs.size()) {}

  /// Returns whether some repair has the solution.
  bool read_witness(const FactId* solution) {
    witness_.clear();
    for (const FactId fact : std::span(solution, stream_.steps().size())) {
      if (blocks_.facts(blocks_.block_of(fact)).size() > 1) witness_.push_back(fact);
    }
    if (witness_.size() < 2) return true;
    std::sort(witness_.begin(), witness_.end());
    witness_.erase(std::unique(witness_.begin(), witness_.end()), witness_.end());
    const auto are_rivals = [&](FactId a, FactId b) {
      return blocks_.block_of(a) == blocks_.block_of(b);
    };
    return std::adjacent_find(witness_.begin(), witness_.end(), are_rivals) == witness_.end();
  }

  /// Returns whether the solution meets the conditions that the stream left.
  bool read_outputs(const FactId* solution, bool is_in_some_repair) {
    try {
      const auto conditions = stream_.risky_conditions();
      for (const Expression& condition : conditions) stream_.bind(solution, condition, elements_);
      if (!conditions.empty() && !all_hold(conditions, inputs_)) return false;
      for (std::size_t i = 0; i < outputs_.size(); ++i) outputs_[i] = output(solution, i);
      return true;
    } catch (const EvaluationError&) {
      if (is_in_some_repair) throw;
      return false;
    }
  }

  [[nodiscard]] Multiplicity multiplicity(const FactId* solution) const {
    Multiplicity product;
    for (const JoinStep& step : stream_.steps()) {
      const FactId fact = *solution++;
      if (!step.multiplies) continue;
      const StepRowCounts counts = step.counts(fact, instance_);
      if (counts.as_is == 1) continue;
      product = {checked_product(product.in_repair, counts.in_repair),
                 checked_product(product.as_is, counts.as_is)};
    }
    return product;
  }

  [[nodiscard]] WitnessFacts witness() const { return witness_; }
  [[nodiscard]] std::span<const ElementId> outputs() const { return outputs_; }

 private:
  ElementId output(const FactId* solution, std::size_t i) {
    const Expression& expression = branch_.outputs[i];
    if (!texts_.is_computed(i)) {
      return stream_.element(solution, to_id<VariableId>(expression.index));
    }
    stream_.bind(solution, expression, elements_);
    const Value value = evaluate(expression, inputs_);
    return is_null(value) ? null_element : texts_.intern(canonical_text(value));
  }

  const Instance& instance_;
  const Blocks& blocks_;
  const Branch& branch_;
  const SolutionStream& stream_;
  OutputTexts& texts_;
  std::vector<ElementId> elements_;
  Inputs inputs_;
  std::vector<FactId> witness_;
  std::vector<ElementId> outputs_;
};

class RowJoiner {
 public:
  RowJoiner(const Instance& instance, const Budget& budget)
      : instance_(instance),
        question_(*instance.query.question),
        budget_(budget),
        branches_(instance.query.as_union->branches),
        rows_(without_rows()),
        total_(new_collector()) {}

  GroupedRows run() && {
    Stage stage("join for aggregates");
    if (question_.group_count == 0) total_.group_of({});
    const AtomSet multiplying = multiplying_atoms(question_);
    for (const Branch& branch : branches_) {
      const SolutionStream stream(instance_, branch, multiplying, budget_);
      if ((branch.atoms & ~multiplying) == 0) {
        tally_solutions(branch, stream);
      } else {
        tally_distinct_rows(branch, stream);
      }
    }
    rows_.groups = std::move(total_).take_groups();
    rows_.open_rows = Jagged<GroupId, OpenRow>::gather(rows_.groups.keys.count, [&](auto emit) {
      for (const OpenRows& list : rows_.lists) {
        for (const TermId term : list.terms.ids()) emit(list.groups[term], OpenRow{&list, term});
      }
    });
    parallel_for_if(solution_count_ > 100'000, rows_.groups.tallies.size(),
                    [&](std::size_t i) { Aggregator::settle(rows_.groups.tallies[i].sure); });
    stage.note("{} solutions, {} groups, {} rows in conflict", solution_count_.load(),
               rows_.groups.keys.count, rows_.open_rows.items().size());
    return std::move(rows_);
  }

 private:
  [[nodiscard]] GroupedRows without_rows() const {
    GroupedRows rows{std::make_unique<OutputTexts>(instance_.database.dictionary(), branches_)};
    for (const Aggregate& aggregate : question_.aggregates) {
      rows.aggregators.emplace_back(question_, aggregate, *rows.texts);
    }
    return rows;
  }

  [[nodiscard]] RowCollector new_collector() const {
    return {rows_.aggregators, question_.group_count, question_.output_types.size()};
  }

  /// Calls `take(task, reader, solution, is_in_some_repair)` with the reader on each solution, and
  /// keeps an eye on `bytes(task)`.
  template <class Take, class Bytes>
  void read_solutions(const Branch& branch, const SolutionStream& stream, const Take& take,
                      const Bytes& bytes) {
    const std::size_t width = stream.steps().size();
    std::atomic<std::size_t> done = 0;
    parallel_for(stream.task_count(), [&](std::size_t task) {
      SolutionReader reader(instance_, branch, stream, *rows_.texts);
      stream.run(task, [&](std::span<const FactId> solutions) {
        const std::size_t before = bytes(task);
        for (std::size_t start = 0; start < solutions.size(); start += width) {
          const FactId* solution = &solutions[start];
          const bool is_real = reader.read_witness(solution);
          if (reader.read_outputs(solution, is_real)) take(task, reader, solution, is_real);
        }
        solution_count_ += solutions.size() / width;
        budget_.check_memory(bytes_ += bytes(task) - before, "the rows that are in conflict");
      });
      budget_.report("joining", ++done, stream.task_count());
    });
  }

  void tally_solutions(const Branch& branch, const SolutionStream& stream) {
    std::vector<RowCollector> collectors(stream.task_count(), new_collector());
    read_solutions(
        branch, stream,
        [&](std::size_t task, const SolutionReader& reader, const FactId* solution, bool is_real) {
          const WitnessFacts witness = reader.witness();
          collectors[task].add(reader.outputs(), reader.multiplicity(solution),
                               {&witness, is_real ? 1U : 0U});
        },
        [&](std::size_t task) { return collectors[task].memory_bytes(); });
    for (RowCollector& collector : collectors) {
      budget_.check();
      rows_.lists.push_back(total_.absorb(std::move(collector)));
    }
  }

  /// Each solution's outputs and then its facts, as if these were elements too.
  Tuples list_solutions(const Branch& branch, const SolutionStream& stream) {
    const std::size_t width = stream.steps().size();
    std::vector<std::vector<ElementId>> parts(stream.task_count());
    read_solutions(
        branch, stream,
        [&](std::size_t task, const SolutionReader& reader, const FactId* solution, bool) {
          for (const ElementId output : reader.outputs()) parts[task].push_back(output);
          for (std::size_t i = 0; i < width; ++i)
            parts[task].push_back(ElementId{raw(solution[i])});
        },
        [&](std::size_t task) { return 4 * sizeof(ElementId) * parts[task].size(); });
    Tuples listed{.width = branch.outputs.size() + width};
    for (const auto& part : parts)
      listed.cells.insert(listed.cells.end(), part.begin(), part.end());
    listed.count = listed.cells.size() / listed.width;
    if (listed.count >= UINT32_MAX / 2) throw LimitReached("the join has more than 2^31 rows");
    return listed;
  }

  void tally_distinct_rows(const Branch& branch, const SolutionStream& stream) {
    const Tuples listed = list_solutions(branch, stream);
    if (listed.count == 0) return;
    const std::size_t output_count = branch.outputs.size();
    std::vector<std::size_t> identity(output_count);
    std::iota(identity.begin(), identity.end(), 0);
    for (std::size_t step = 0; step < stream.steps().size(); ++step) {
      if (stream.steps()[step].multiplies) identity.push_back(output_count + step);
    }
    const TupleIndex index({listed.cells.data(), listed.width, listed.count}, identity,
                           std::size_t{raw(std::ranges::max(listed.cells))} + 1, budget_);
    const auto members = Jagged<GroupId, std::uint32_t>::gather(index.size(), [&](auto emit) {
      for (std::uint32_t i = 0; i < listed.count; ++i) emit(index.groups()[i], i);
    });

    RowCollector collector = new_collector();
    SolutionReader reader(instance_, branch, stream, *rows_.texts);
    Ticker ticker(budget_);
    std::vector<FactId> solution(stream.steps().size());
    std::vector<FactId> facts;
    std::vector<WitnessFacts> witnesses;
    for (const GroupId row : members.ids()) {
      facts.clear();
      facts.reserve(members[row].size() * solution.size());  // the witnesses point into it
      witnesses.clear();
      for (const std::uint32_t member : members[row]) {
        ticker.tick();
        std::ranges::transform(listed[member].subspan(output_count), solution.begin(),
                               [](ElementId cell) { return FactId{raw(cell)}; });
        if (!reader.read_witness(solution.data())) continue;
        facts.insert(facts.end(), reader.witness().begin(), reader.witness().end());
        witnesses.push_back(std::span(facts).last(reader.witness().size()));
      }
      keep_minimal(witnesses);
      collector.add(listed[members[row][0]].first(output_count),
                    reader.multiplicity(solution.data()), witnesses);
    }
    rows_.lists.push_back(total_.absorb(std::move(collector)));
  }

  const Instance& instance_;
  const Question& question_;
  const Budget& budget_;
  std::span<const Branch> branches_;
  GroupedRows rows_;
  RowCollector total_;
  std::atomic<std::size_t> solution_count_ = 0;
  std::atomic<std::size_t> bytes_ = 0;
};

}  // namespace

GroupedRows collect_rows(const Instance& instance, const Budget& budget) {
  CERTUS_ASSERT(instance.query.as_union && instance.query.question->has_aggregates());
  return RowJoiner(instance, budget).run();
}

}  // namespace certus
