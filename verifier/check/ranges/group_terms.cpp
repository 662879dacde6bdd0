// From the definition: a row of a select is a choice of facts for the aliases that multiply. It is
// there when a solution extends that choice, and counts as often as its facts do.

#include "verifier/check/ranges/group_terms.hpp"

#include <algorithm>
#include <tuple>

#include "solver/model/question.hpp"
#include "solver/query/expressions/decimal.hpp"
#include "verifier/check/core/answer_search.hpp"

namespace certus::range_check {
namespace {

using Groups = std::map<std::vector<MaybeText>, GroupTerms>;

class TermFinder {
 public:
  explicit TermFinder(const StatementReader& reader)
      : reader_(reader), question_(*reader.query.question) {
    if (question_.group_count == 0) groups_[{}].aggregates.resize(question_.aggregates.size());
  }

  Groups run() && {
    AnswerSearch search(reader_.query, reader_.database, reader_.budget);
    search.for_each_solution(
        [&](std::size_t select, std::span<const FactId> facts, std::span<const MaybeText> outputs) {
          std::vector<FactId> multiplying;
          for (const AliasId alias : question_.selects[select].aliases.ids()) {
            if (question_.selects[select].aliases[alias].multiplies) {
              multiplying.push_back(facts[raw(alias)]);
            }
          }
          if (multiplying.size() == facts.size()) {
            return add_row(multiplying, outputs, {in_conflict(facts)});
          }
          rows_[{select, multiplying, {outputs.begin(), outputs.end()}}].insert(in_conflict(facts));
        });
    for (const auto& [row, condition] : rows_) {
      add_row(std::get<1>(row), std::get<2>(row), minimal(condition));
    }
    for (auto& group : groups_) add_distinct_values(group.second);
    return std::move(groups_);
  }

 private:
  [[nodiscard]] FactSet in_conflict(std::span<const FactId> facts) const {
    const Blocks& blocks = reader_.database.blocks();
    FactSet set;
    for (const FactId fact : facts) {
      if (blocks.facts(blocks.block_of(fact)).size() > 1) set.push_back(fact);
    }
    std::sort(set.begin(), set.end());
    set.erase(std::unique(set.begin(), set.end()), set.end());
    return set;
  }

  /// A repair keeps one row of a key, and all rows that have none.
  [[nodiscard]] std::uint32_t copies_of(FactId fact) const {
    const RelationId relation = reader_.database.relation_of(fact);
    const auto key =
        reader_.database.values(fact).first(reader_.query.relations[relation].key_length);
    const bool has_key = !question_.tables[TableId{raw(relation)}].is_trusted() &&
                         std::ranges::count(key, null_element) == 0;
    return has_key ? 1 : reader_.row_counts[raw(fact)];
  }

  void add_row(std::span<const FactId> facts, std::span<const MaybeText> outputs,
               const Condition& condition) {
    Decimal copies = make_decimal(1);
    for (const FactId fact : facts) copies = copies * make_decimal(copies_of(fact));
    const auto key = outputs.first(question_.group_count);
    GroupTerms& group = groups_[{key.begin(), key.end()}];
    group.presence.insert(condition.begin(), condition.end());
    group.aggregates.resize(question_.aggregates.size());
    for (std::size_t i = 0; i < group.aggregates.size(); ++i) {
      const auto [function, output, type] = question_.aggregates[i];
      if (output && !outputs[*output]) continue;
      AggregateTerms& terms = group.aggregates[i];
      if (function == AggregateFunction::sum) {
        add_term(terms, condition, copies * *parse_decimal(*outputs[*output]));
      } else if (function == AggregateFunction::count ||
                 function == AggregateFunction::count_rows) {
        add_term(terms, condition, copies);
      } else {
        terms.values[*outputs[*output]].insert(condition.begin(), condition.end());
      }
    }
  }

  void add_distinct_values(GroupTerms& group) const {
    for (std::size_t i = 0; i < group.aggregates.size(); ++i) {
      const AggregateFunction function = question_.aggregates[i].function;
      const bool is_count = function == AggregateFunction::count_distinct;
      if (!is_count && function != AggregateFunction::sum_distinct) continue;
      for (const auto& [value, condition] : group.aggregates[i].values) {
        add_term(group.aggregates[i], minimal(condition),
                 is_count ? make_decimal(1) : *parse_decimal(value));
      }
    }
  }

  static void add_term(AggregateTerms& terms, const Condition& condition, const Decimal& weight) {
    Decimal& total = terms.sum[condition];
    total = total + weight;
  }

  const StatementReader& reader_;
  const Question& question_;
  /// Of the selects that have aliases under EXISTS or IN: by select, facts and outputs.
  std::map<std::tuple<std::size_t, std::vector<FactId>, std::vector<MaybeText>>, Condition> rows_;
  Groups groups_;
};

}  // namespace

Groups find_group_terms(const StatementReader& reader) {
  if (reader.row_counts.size() != reader.database.fact_count()) {
    throw InputError("a certificate of ranges needs the data's counts of rows");
  }
  return TermFinder(reader).run();
}

}  // namespace certus::range_check
