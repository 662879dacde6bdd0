#pragma once

// Instances over numbered elements, for any Boolean query: how they are drawn and mutated.

#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

#include "solver/base/random.hpp"
#include "solver/model/database.hpp"

namespace certus {

/// A database that is easy to edit. The first elements are the constants of the query.
class InstanceDraft {
 public:
  /// `query` must outlive the draft.
  explicit InstanceDraft(const Query& query);
  /// Requires a database without nulls.
  InstanceDraft(const Query& query, const Database& database);

  /// Adds the facts of valuations of the query over `domain` new elements and its constants.
  void add_valuations(std::size_t count, std::size_t domain, Random& random);
  /// Adds copies of the query over new elements, and deals their facts into blocks of two or three
  /// by unifying keys. So every fact is in a solution, and no more elements are equal than must be.
  void add_glued_copies(std::size_t count, Random& random);
  /// Gives each variable this many new elements of its own, and adds the facts of all valuations.
  void add_product(const IdVector<VariableId, std::uint32_t>& sizes);
  /// Makes one small random change. Requires a fact.
  void mutate(Random& random);
  /// Gives each one-fact block a second fact, with a new element where the query has a variable
  /// that occurs once. That tends to keep a certain instance certain, past the simplifications.
  void add_twins(Random& random);
  /// Drops one-fact blocks, unless their relation has no others, and cuts the rest to `size`.
  void trim_blocks(std::size_t size);
  void merge_elements(std::uint32_t kept, std::uint32_t replaced);

  [[nodiscard]] std::size_t fact_count() const { return facts_.size(); }
  [[nodiscard]] std::uint32_t constant_count() const;
  [[nodiscard]] std::uint32_t element_count() const { return element_count_; }
  /// Elements other than constants are named a1, a2 and so on, in the order of their first use.
  [[nodiscard]] Database database() const;

 private:
  using Valuation = IdVector<VariableId, std::uint32_t>;
  struct Fact {
    RelationId relation{};
    std::vector<std::uint32_t> values;
    bool operator==(const Fact&) const = default;
    bool operator<(const Fact& other) const {
      return std::tie(relation, values) < std::tie(other.relation, other.values);
    }
  };

  Valuation fresh_valuation();
  [[nodiscard]] Fact fact_of(const Atom& atom, const Valuation& valuation) const;
  [[nodiscard]] std::size_t key_length(const Fact& fact) const;
  [[nodiscard]] bool same_block(const Fact& left, const Fact& right) const;
  /// Makes the pairs of elements equal, but for pairs that would equate two constants.
  void unify(const std::vector<std::pair<std::uint32_t, std::uint32_t>>& pairs);
  void attach_solution(Random& random);

  const Query* query_;
  std::vector<std::string> constants_;
  std::uint32_t element_count_;
  std::vector<Fact> facts_;
};

}  // namespace certus
