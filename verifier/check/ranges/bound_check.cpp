// The least value of a sum is at least the sum of its parts' least values. Each component of the
// proof takes all terms that mention its blocks. Of the terms that none takes, those of a single
// fact are minimised block by block, and any other counts if it is negative.

#include "verifier/check/ranges/bound_check.hpp"

#include <algorithm>
#include <utility>

#include "solver/query/expressions/decimal.hpp"
#include "verifier/check/ranges/core_check.hpp"
#include "verifier/check/ranges/elimination_check.hpp"

namespace certus::range_check {
namespace {

/// A repair has just one fact of a block, so it pays the least of their own weights in any case.
Int128 take_shared_weights(Terms& terms, const Blocks& blocks) {
  if (terms.empty()) return 0;
  const auto weight_of = [&](FactId fact) -> Int128& { return terms[Condition{FactSet{fact}}]; };
  Int128 taken = 0;
  for (const BlockId block : blocks.ids()) {
    Int128 least = weight_of(blocks.facts(block).front());
    for (const FactId fact : blocks.facts(block)) least = std::min(least, weight_of(fact));
    for (const FactId fact : blocks.facts(block)) weight_of(fact) -= least;
    taken += least;
  }
  std::erase_if(terms, [](const auto& term) { return term.second == 0; });
  return taken;
}

class BoundChecker {
 public:
  BoundChecker(StatementReader& reader, const DecimalTerms& terms)
      : reader_(reader), text_(reader.text), blocks_(reader.database.blocks()) {
    // The constant counts too: a shift may be as fine as the last digit of any row.
    for (const auto& term : terms) scale_ = std::max(scale_, term.second.scale);
    Decimal magnitude;
    for (const auto& [condition, weight] : terms) {
      if (condition.begin()->empty()) {
        constant_ = weight;
      } else if (sign_of(weight) != 0) {
        const Decimal scaled = rescale(weight, scale_);
        magnitude = magnitude + (sign_of(scaled) < 0 ? -scaled : scaled);
        add_term(condition, scaled.units);
      }
    }
    if (!magnitude.wide_units.empty()) text_.refuse("the terms need more than 37 digits");
  }

  Decimal check() {
    Int128 bound = 0;
    while (text_.at("component")) bound += read_component();
    return constant_ + make_decimal(bound + bound_of_rest(), scale_);
  }

 private:
  struct OpenTerm {
    const Condition* condition;
    /// 0 once a component has taken it.
    Int128 weight;
  };

  /// A component's facts, numbered from 0 as the certificate lists them.
  struct Listed {
    Blocks blocks;
    std::map<FactId, FactId> numbers;
    std::vector<BlockId> originals;
  };

  void add_term(const Condition& condition, Int128 weight) {
    for (const FactSet& set : condition) {
      for (const FactId fact : set) mentions_[blocks_.block_of(fact)].push_back(terms_.size());
    }
    terms_.push_back({&condition, weight});
  }

  Listed read_blocks() {
    Listed listed;
    std::set<BlockId> seen;
    for (; text_.at("block"); text_.advance()) {
      const BlockId block = blocks_.block_of(reader_.declared_fact(0));
      if (!seen.insert(block).second) text_.refuse("the component has this block already");
      for (std::size_t word = 0; word < text_.words().size(); ++word) {
        const FactId fact = reader_.declared_fact(word);
        const auto number = to_id<FactId>(listed.numbers.size());
        if (blocks_.block_of(fact) != block || !listed.numbers.emplace(fact, number).second) {
          text_.refuse("these are not distinct facts of one block");
        }
      }
      listed.blocks.add(text_.words().size());
      listed.originals.push_back(block);
    }
    return listed;
  }

  Terms take_terms(const Listed& listed) {
    Terms taken;
    for (const BlockId block : listed.originals) {
      for (const std::size_t term : mentions_[block]) {
        const Int128 weight = std::exchange(terms_[term].weight, 0);
        if (weight != 0) taken.emplace(renumbered(*terms_[term].condition, listed), weight);
      }
    }
    return taken;
  }

  [[nodiscard]] Condition renumbered(const Condition& condition, const Listed& listed) const {
    Condition result;
    for (FactSet set : condition) {
      for (FactId& fact : set) {
        const auto found = listed.numbers.find(fact);
        if (found == listed.numbers.end()) {
          text_.refuse("the component lacks " + reader_.describe(std::span(&fact, 1)));
        }
        fact = found->second;
      }
      std::sort(set.begin(), set.end());
      result.insert(std::move(set));
    }
    return result;
  }

  /// Facts that no term mentions are alike, so one may stand for all.
  void require_stand_ins(const Listed& listed, const Terms& terms) const {
    IdVector<FactId, bool> is_mentioned(listed.blocks.fact_count());
    for (const auto& term : terms) {
      for (const FactSet& set : term.first) {
        for (const FactId fact : set) is_mentioned[fact] = true;
      }
    }
    for (const BlockId block : listed.blocks.ids()) {
      const IdRange<FactId> facts = listed.blocks.facts(block);
      if (facts.size() < blocks_.facts(listed.originals[raw(block)]).size() &&
          std::all_of(facts.begin(), facts.end(),
                      [&](FactId f) { return bool{is_mentioned[f]}; })) {
        text_.refuse("a block of the component has no fact to stand for those that it leaves out");
      }
    }
  }

  std::vector<BlockId> read_order(const Listed& listed) {
    text_.expect("eliminate");
    std::vector<BlockId> order;
    for (std::size_t word = 0; word < text_.words().size(); ++word) {
      order.push_back(to_id<BlockId>(text_.number(word, 1, std::ssize(listed.originals)) - 1));
    }
    if (std::set(order.begin(), order.end()).size() < order.size()) {
      text_.refuse("a block is eliminated twice");
    }
    text_.advance();
    return order;
  }

  /// A repair that has the fact has it with just one fact of the block, so no value changes.
  void read_shift(Terms& terms, const Blocks& blocks) {
    const auto number = [&](std::size_t word, std::size_t count) {
      return text_.number(word, 1, static_cast<std::int64_t>(count)) - 1;
    };
    const auto fact = to_id<FactId>(number(1, blocks.fact_count()));
    const auto block = to_id<BlockId>(number(2, blocks.block_count()));
    if (blocks.block_of(fact) == block) text_.refuse("a shift needs a fact and another block");
    const Int128 weight = read_weight(text_, scale_);
    // This keeps the magnitudes of all weights, and so every sum of them, within 128 bits.
    const auto touched = static_cast<Int128>(blocks.facts(block).size()) + 1;
    if (std::max(weight, -weight) > room_for_shifts_ / touched)
      text_.refuse("the shift is too large");
    room_for_shifts_ -= std::max(weight, -weight) * touched;
    terms[Condition{FactSet{fact}}] += weight;
    for (const FactId other : blocks.facts(block)) {
      terms[Condition{FactSet{std::min(fact, other), std::max(fact, other)}}] -= weight;
    }
  }

  Int128 read_component() {
    reader_.budget.check();
    text_.advance();
    const Listed listed = read_blocks();
    Terms terms = take_terms(listed);
    require_stand_ins(listed, terms);
    Int128 taken = eliminate_blocks(terms, listed.blocks, read_order(listed), reader_.budget);
    for (; text_.at("shift"); text_.advance()) read_shift(terms, listed.blocks);
    taken += take_shared_weights(terms, listed.blocks);
    return taken + check_cores(text_, terms, listed.blocks, scale_, reader_.budget);
  }

  [[nodiscard]] Int128 bound_of_rest() const {
    Int128 bound = 0;
    std::map<BlockId, std::vector<Int128>> weights_of_facts;
    for (const auto& [condition, weight] : terms_) {
      if (condition->size() == 1 && condition->begin()->size() == 1) {
        weights_of_facts[blocks_.block_of(condition->begin()->front())].push_back(weight);
      } else {
        bound += std::min<Int128>(weight, 0);
      }
    }
    for (auto& [block, weights] : weights_of_facts) {
      if (weights.size() < blocks_.facts(block).size()) weights.push_back(0);
      bound += *std::min_element(weights.begin(), weights.end());
    }
    return bound;
  }

  StatementReader& reader_;
  CertificateReader& text_;
  const Blocks& blocks_;
  int scale_ = 0;
  Decimal constant_;
  Int128 room_for_shifts_ = Int128{1} << 122;
  std::vector<OpenTerm> terms_;
  std::map<BlockId, std::vector<std::size_t>> mentions_;
};

}  // namespace

Decimal check_lower_bound(StatementReader& reader, const DecimalTerms& terms) {
  return BoundChecker(reader, terms).check();
}

}  // namespace certus::range_check
