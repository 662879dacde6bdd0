// An end of a range comes with a repair, which is evaluated, and a proof that no repair lies beyond
// its bound. That a condition holds in every repair, as certain groups and one end of MIN and MAX
// need, is a bound too: at least one of its minimal sets holds.

#include "verifier/check/ranges/ranges_check.hpp"

#include <fmt/core.h>

#include <utility>

#include "solver/model/question.hpp"
#include "solver/query/expressions/decimal.hpp"
#include "solver/query/expressions/values.hpp"
#include "verifier/check/ranges/group_terms.hpp"

namespace certus::range_check {
namespace {

std::string count_noun(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

class RangesChecker {
 public:
  explicit RangesChecker(StatementReader& reader)
      : reader_(reader),
        text_(reader.text),
        question_(*reader.query.question),
        blocks_(reader.database.blocks()) {}

  Established check() {
    read_first_repair();
    text_.expect("groups");
    const std::string list(text_.words().size() == 1 ? text_.words()[0].text : "");
    if (list != "certain" && list != "possible") text_.refuse("groups are certain or possible");
    const bool asks_presence = list == "certain" && question_.group_count > 0;
    text_.advance();

    auto groups = find_group_terms(reader_);
    while (text_.at("group")) {
      std::vector<MaybeText> key;
      for (const auto& word : text_.words()) {
        key.push_back(word.is_null ? std::nullopt : MaybeText(word.text));
      }
      const auto group = groups.extract(key);
      if (group.empty()) text_.refuse("no repair has this group, or it is listed twice");
      text_.advance();
      if (!asks_presence || read_presence(group.mapped().presence)) read_ranges(group.mapped());
    }
    text_.expect("end");
    if (!groups.empty()) {
      text_.refuse("the certificate leaves out " + count_noun(groups.size(), "possible group"));
    }
    return established(list);
  }

 private:
  /// It keeps the first fact that is declared of each block.
  void read_first_repair() {
    reader_.read_declarations();
    repair_.assign(blocks_.block_count(), no_id<FactId>);
    for (const FactId fact : reader_.declared()) {
      FactId& kept = repair_[blocks_.block_of(fact)];
      if (kept == no_id<FactId>) kept = fact;
    }
    for (const BlockId block : blocks_.ids()) {
      if (repair_[block] == no_id<FactId>) repair_[block] = blocks_.facts(block).front();
    }
  }

  /// Reads `keep`, and calls `test` while `repair_` is the first repair with those changes.
  template <class Test>
  void with_repair(const Test& test) {
    text_.expect("keep");
    std::vector<FactId> replaced;
    for (std::size_t word = 0; word < text_.words().size(); ++word) {
      const FactId fact = reader_.declared_fact(word);
      replaced.push_back(std::exchange(repair_[blocks_.block_of(fact)], fact));
    }
    test();
    for (; !replaced.empty(); replaced.pop_back()) {
      repair_[blocks_.block_of(replaced.back())] = replaced.back();
    }
    text_.advance();
  }

  bool is_proved_unavoidable(const Condition& condition) {
    DecimalTerms count;
    for (const FactSet& set : minimal(condition)) count[{set}] = make_decimal(1);
    return sign_of(check_lower_bound(reader_, count)) > 0;
  }

  /// Returns whether ranges follow.
  bool read_presence(const Condition& presence) {
    if (text_.at("absent")) {
      text_.advance();
      with_repair([&] {
        if (holds(presence, blocks_, repair_)) text_.refuse("this repair has the group");
      });
      return false;
    }
    const bool is_undecided = text_.at("undecided");
    if (!is_undecided) text_.expect("present");
    text_.advance();
    if (is_undecided) {
      ++undecided_groups_;
    } else if (!is_proved_unavoidable(presence)) {
      text_.refuse("the proof before this line does not show that every repair has the group");
    }
    return true;
  }

  void read_ranges(const GroupTerms& group) {
    ++group_count_;
    for (std::size_t i = 0; i < group.aggregates.size(); ++i) {
      read_end("low", question_.aggregates[i], group.aggregates[i]);
      read_end("high", question_.aggregates[i], group.aggregates[i]);
    }
  }

  void read_end(std::string_view side, const Aggregate& aggregate, const AggregateTerms& terms) {
    text_.expect(side);
    if (text_.words().size() != 2) text_.refuse("an end has a bound and a value that is attained");
    const bool is_min = aggregate.function == AggregateFunction::min;
    const bool is_extreme = is_min || aggregate.function == AggregateFunction::max;
    // Sums are exact, even where PostgreSQL's integers would overflow.
    const Type type = is_extreme ? aggregate.type : Type{TypeKind::decimal};
    const MaybeText bound = read_value(0, type, is_extreme);
    const MaybeText attained = read_value(1, type, is_extreme);
    ++(bound == attained ? exact_ends_ : open_ends_);
    text_.advance();
    with_repair([&] {
      const MaybeText value =
          is_extreme ? extreme_of_repair(aggregate, terms) : sum_of_repair(terms);
      if (value == attained) return;
      text_.refuse(fmt::format("this repair gives {:.60}, not {:.60}", value.value_or("NULL"),
                               attained.value_or("NULL")));
    });
    const bool is_low = side == "low";
    if (is_extreme ? !is_extreme_bound(aggregate, terms, bound, is_low != is_min)
                   : !is_sum_bound(terms.sum, *parse_decimal(*bound), is_low)) {
      text_.refuse(
          fmt::format("the proof before this line does not show that no repair is {} {:.60}",
                      is_low ? "below" : "above", bound.value_or("NULL")));
    }
  }

  [[nodiscard]] MaybeText read_value(std::size_t word, const Type& type, bool may_be_null) const {
    const auto [text, is_null_word] = text_.words()[word];
    if (is_null_word && may_be_null) return std::nullopt;
    if (type.kind == TypeKind::text && !is_null_word) return std::string(text);
    const auto value = parse_value(text, type.is_number() ? Type{TypeKind::decimal} : type);
    if (is_null_word || !value || canonical_text(*value) != text) {
      text_.refuse(fmt::format("'{:.60}' is not a value of this aggregate", text));
    }
    return std::string(text);
  }

  [[nodiscard]] MaybeText sum_of_repair(const AggregateTerms& terms) const {
    Decimal total;
    for (const auto& [condition, weight] : terms.sum) {
      if (holds(condition, blocks_, repair_)) total = total + weight;
    }
    return canonical_text(total);
  }

  bool is_sum_bound(const DecimalTerms& terms, const Decimal& bound, bool is_low) {
    if (is_low) return std::is_lteq(compare_decimals(bound, check_lower_bound(reader_, terms)));
    DecimalTerms negated = terms;
    for (auto& term : negated) term.second = -term.second;
    return std::is_lteq(compare_decimals(-bound, check_lower_bound(reader_, negated)));
  }

  /// Whether MIN or MAX takes the value rather than the other one.
  static bool beats(const Aggregate& aggregate, const std::string& value, const MaybeText& other) {
    if (!other) return true;
    const auto order = compare_canonical(value, *other, aggregate.type);
    return aggregate.function == AggregateFunction::min ? std::is_lt(order) : std::is_gt(order);
  }

  [[nodiscard]] MaybeText extreme_of_repair(const Aggregate& aggregate,
                                            const AggregateTerms& terms) const {
    MaybeText best;
    for (const auto& [value, condition] : terms.values) {
      if (beats(aggregate, value, best) && holds(condition, blocks_, repair_)) best = value;
    }
    return best;
  }

  /// Toward NULL, every repair must have a value as good as the bound; the other way, no repair may
  /// have a better one.
  bool is_extreme_bound(const Aggregate& aggregate, const AggregateTerms& terms,
                        const MaybeText& bound, bool is_toward_null) {
    if (is_toward_null && !bound) return true;
    Condition reached;
    for (const auto& [value, condition] : terms.values) {
      if (beats(aggregate, value, bound) || (is_toward_null && value == bound)) {
        reached.insert(condition.begin(), condition.end());
      }
    }
    return is_toward_null ? is_proved_unavoidable(reached) : reached.empty();
  }

  [[nodiscard]] Established established(std::string_view list) const {
    const std::string exact = fmt::format("for {} a repair attains the bound and none does better",
                                          count_noun(exact_ends_, "end"));
    if (open_ends_ == 0 && undecided_groups_ == 0) {
      const std::string scope =
          question_.group_count == 0
              ? ""
              : " of the " + count_noun(group_count_, std::string(list) + " group");
      return {"ranges", fmt::format("The ranges{} are exact: {}.", scope, exact)};
    }
    std::string summary = "The bounds enclose the ranges; " + exact;
    if (open_ends_ > 0) {
      summary += fmt::format(
          "; for {} a repair attains the best value given, but it is not proved that none does "
          "better",
          count_noun(open_ends_, "end"));
    }
    if (undecided_groups_ > 0) {
      summary += "; " + count_noun(undecided_groups_, "group") + " may or may not be certain";
    }
    return {"partial-ranges", summary + '.'};
  }

  StatementReader& reader_;
  CertificateReader& text_;
  const Question& question_;
  const Blocks& blocks_;
  Repair repair_;
  std::size_t group_count_ = 0;
  std::size_t undecided_groups_ = 0;
  std::size_t exact_ends_ = 0;
  std::size_t open_ends_ = 0;
};

}  // namespace
}  // namespace certus::range_check

namespace certus {

Established check_ranges(StatementReader& reader) {
  return range_check::RangesChecker(reader).check();
}

}  // namespace certus
