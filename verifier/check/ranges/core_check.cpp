// Why the bound holds. Each variable has a meaning, so every repair gives one model of the clauses,
// and with it of the lemmas. At all times the repair's value is at least the bound plus the costs
// of the variables that its model makes true, and no cost is negative.
//
// A core says that n > 0 of its variables are true. Taking w off the cost of each takes n w from
// the repair, of which w goes to the bound. The other (n - 1) w may be put back on the variables
// "at least 2 are true", "at least 3 are true" and so on, which `count` makes one by one.

#include "verifier/check/ranges/core_check.hpp"

#include <algorithm>
#include <memory>

#include "solver/query/expressions/decimal.hpp"
#include "verifier/check/core/unit_propagation.hpp"

namespace certus::range_check {
namespace {

/// `at_least[k - 1]` means that k of its `size` variables are true.
struct Count {
  explicit Count(std::span<const Literal> variables) : size(variables.size()) {
    if (size == 1) {
      at_least.push_back(variables[0]);
    } else {
      left = std::make_unique<Count>(variables.first(size / 2));
      right = std::make_unique<Count>(variables.subspan(size / 2));
    }
  }

  std::size_t size;
  std::vector<Literal> at_least;
  std::unique_ptr<Count> left;
  std::unique_ptr<Count> right;
};

class CoreChecker {
 public:
  CoreChecker(CertificateReader& text, const Terms& terms, const Blocks& blocks, int scale,
              const Budget& budget)
      : text_(text), scale_(scale), clauses_(budget), ticker_(budget) {
    for (std::size_t i = 0; i < blocks.fact_count(); ++i) new_variable(0);
    std::set<BlockId> mentioned;
    for (const auto& term : terms) {
      for (const FactSet& set : term.first) {
        for (const FactId fact : set) mentioned.insert(blocks.block_of(fact));
      }
    }
    for (const BlockId block : mentioned) add_exactly_one(blocks.facts(block));
    for (const auto& [condition, weight] : terms) {
      if (weight > 0) add_paid_if_true(condition, weight);
      if (weight < 0) add_paid_if_false(condition, -weight);
    }
  }

  static bool is_at_step(const CertificateReader& text) {
    return text.at("lemma") || text.at("forget") || text.at("core") || text.at("count");
  }

  /// Returns what the cores pay.
  Int128 read_steps() {
    Int128 paid = 0;
    for (; is_at_step(text_); text_.advance()) {
      if (text_.at("lemma")) require_lemma(literals_from(0));
      if (text_.at("forget")) clauses_.forget_lemma(literals_from(0));
      if (text_.at("core")) paid += read_core();
      if (text_.at("count")) read_count();
    }
    return paid;
  }

 private:
  static Literal variable(FactId fact) { return static_cast<Literal>(raw(fact) + 1); }

  Literal new_variable(Int128 cost) {
    ticker_.tick();
    costs_.push_back(cost);
    return clauses_.add_variable();
  }

  void add(const std::vector<Literal>& clause) { clauses_.add_axiom(clause); }

  /// The new variables mean that one of the facts so far is kept.
  void add_exactly_one(IdRange<FactId> facts) {
    std::vector<Literal> some;
    for (const FactId fact : facts) some.push_back(variable(fact));
    add(some);
    Literal before = some[0];
    for (std::size_t i = 1; i < some.size(); ++i) {
      add({-before, -some[i]});
      if (i + 1 == some.size()) break;
      const Literal so_far = new_variable(0);
      add({-before, so_far});
      add({-some[i], so_far});
      before = so_far;
    }
  }

  void add_paid_if_true(const Condition& condition, Int128 cost) {
    if (condition.size() == 1 && condition.begin()->size() == 1) {
      costs_[variable(condition.begin()->front())] = cost;
      return;
    }
    const Literal is_true = new_variable(cost);
    for (const FactSet& set : condition) {
      std::vector<Literal> clause{is_true};
      for (const FactId fact : set) clause.push_back(-variable(fact));
      add(clause);
    }
  }

  void add_paid_if_false(const Condition& condition, Int128 cost) {
    const Literal is_false = new_variable(cost);
    std::vector<Literal> cases{is_false};
    for (const FactSet& set : condition) {
      cases.push_back(condition.size() == 1 ? -is_false : new_variable(0));
      for (const FactId fact : set) add({-cases.back(), variable(fact)});
    }
    if (condition.size() > 1) add(cases);
  }

  [[nodiscard]] std::vector<Literal> literals_from(std::size_t first) const {
    const Literal bound = clauses_.variable_count();
    std::vector<Literal> literals;
    for (std::size_t word = first; word < text_.words().size(); ++word) {
      literals.push_back(static_cast<Literal>(text_.number(word, -bound, bound)));
      if (literals.back() == 0) text_.refuse("0 is no literal");
    }
    return literals;
  }

  void require_lemma(const std::vector<Literal>& clause) {
    if (!clauses_.add_lemma(clause)) text_.refuse("the clause does not follow by unit propagation");
  }

  Int128 read_core() {
    const std::vector<Literal> core = literals_from(1);
    if (core.empty()) text_.refuse("a core needs a weight and some variables");
    const Int128 weight = read_weight(text_, scale_);
    if (weight <= 0) text_.refuse("a core's weight must be positive");
    for (const Literal literal : core) {
      if (literal < 0 || costs_[literal] < weight) {
        text_.refuse("a variable of the core costs less than the core's weight");
      }
      costs_[literal] -= weight;
    }
    require_lemma(core);
    cores_.emplace_back(Count(core), weight);
    return weight;
  }

  void read_count() {
    auto& [count, weight] = cores_[text_.number(0, 1, std::ssize(cores_)) - 1];
    const std::size_t next = std::max<std::size_t>(count.at_least.size(), 1) + 1;
    if (next > count.size) text_.refuse("the core has no more variables to count");
    extend(count, next);
    costs_[count.at_least.back()] = weight;
  }

  void extend(Count& count, std::size_t up_to) {
    if (count.size == 1) return;
    extend(*count.left, up_to);
    extend(*count.right, up_to);
    const std::vector<Literal>& left = count.left->at_least;
    const std::vector<Literal>& right = count.right->at_least;
    for (std::size_t k = count.at_least.size() + 1; k <= std::min(up_to, count.size); ++k) {
      count.at_least.push_back(new_variable(0));
      for (std::size_t i = 0; i <= std::min(k, left.size()); ++i) {
        if (k - i > right.size()) continue;
        std::vector<Literal> clause{count.at_least.back()};
        if (i > 0) clause.push_back(-left[i - 1]);
        if (k - i > 0) clause.push_back(-right[k - i - 1]);
        add(clause);
      }
    }
  }

  CertificateReader& text_;
  int scale_;
  ClauseChecker clauses_;
  Ticker ticker_;
  /// By variable.
  std::vector<Int128> costs_{0};
  std::vector<std::pair<Count, Int128>> cores_;
};

}  // namespace

Int128 read_weight(const CertificateReader& text, int scale) {
  const auto number = parse_decimal(text.words().front().text);
  if (number && number->scale <= scale) {
    const Decimal weight = rescale(*number, scale);
    if (weight.wide_units.empty()) return weight.units;
  }
  text.refuse("a weight must be a multiple of the terms' last digit, of at most 37 digits");
}

Int128 check_cores(CertificateReader& text, const Terms& terms, const Blocks& blocks, int scale,
                   const Budget& budget) {
  Int128 bound = 0;
  for (const auto& term : terms) bound += std::min<Int128>(term.second, 0);
  if (!CoreChecker::is_at_step(text)) return bound;
  return bound + CoreChecker(text, terms, blocks, scale, budget).read_steps();
}

}  // namespace certus::range_check
