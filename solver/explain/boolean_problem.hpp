#pragma once

#include <span>
#include <vector>

#include "solver/conflicts/subproblem.hpp"
#include "solver/plan/solve.hpp"

namespace certus {

/// A Boolean problem that can be asked of parts of its data, as shrinking an explanation must.
/// A part is a list of facts in increasing order, and results number its facts and blocks densely.
class BooleanProblem {
 public:
  virtual ~BooleanProblem() = default;

  [[nodiscard]] virtual const Blocks& blocks() const = 0;
  [[nodiscard]] virtual Conflicts conflicts(std::span<const FactId> part,
                                            const Budget& budget) const = 0;
  /// With evidence. Throws `LimitReached` in place of an "unknown".
  [[nodiscard]] virtual Verdict decide(std::span<const FactId> part,
                                       const Budget& budget) const = 0;
};

/// A Boolean query, whose parts get every algorithm that the whole gets.
class QueryProblem final : public BooleanProblem {
 public:
  /// The arguments must outlive the problem.
  QueryProblem(const Query& query, const Database& database) : query_(query), database_(database) {}

  [[nodiscard]] const Blocks& blocks() const override { return database_.blocks(); }
  [[nodiscard]] Conflicts conflicts(std::span<const FactId> part,
                                    const Budget& budget) const override;
  [[nodiscard]] Verdict decide(std::span<const FactId> part, const Budget& budget) const override;

 private:
  const Query& query_;
  const Database& database_;
};

/// The lineage of one answer.
class LineageProblem final : public BooleanProblem {
 public:
  /// `lineage` must outlive the problem.
  explicit LineageProblem(const Conflicts& lineage) : lineage_(lineage) {}

  [[nodiscard]] const Blocks& blocks() const override { return *lineage_.blocks; }
  [[nodiscard]] Conflicts conflicts(std::span<const FactId> part,
                                    const Budget& budget) const override;
  [[nodiscard]] Verdict decide(std::span<const FactId> part, const Budget& budget) const override;

 private:
  const Conflicts& lineage_;
};

/// The facts of these blocks, in their order.
std::vector<FactId> facts_of(const Blocks& blocks, std::span<const BlockId> chosen);

}  // namespace certus
