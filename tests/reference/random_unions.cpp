#include "tests/reference/random_unions.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <utility>

namespace certus::test {
namespace {

constexpr Type number_type{TypeKind::bigint};

Expression variable_term(VariableId variable) {
  return {.op = Operator::variable, .type = number_type, .index = raw(variable)};
}

class UnionMaker {
 public:
  UnionMaker(Random& random, const UnionShape& shape) : random_(random), shape_(shape) {}

  Query make() && {
    auto whole = std::make_shared<Union>();
    for (auto count = random_.between(1, shape_.most_branches); count > 0; --count) {
      whole->branches.push_back(make_branch());
    }
    query_.head.assign(shape_.width, VariableId{});
    query_.as_union = std::move(whole);
    return std::move(query_);
  }

 private:
  VariableId fresh() {
    return own_.emplace_back(query_.variables.add("v" + std::to_string(query_.variables.size())));
  }

  VariableId any(double chance_of_old) {
    return !own_.empty() && random_.chance(chance_of_old) ? random_.pick(own_) : fresh();
  }

  void add_atom(Branch& branch, std::array<VariableId, 3> terms) {
    const RelationId relation{query_.atoms.empty() || random_.chance(0.5) ? 0U : 1U};
    if (raw(relation) == query_.relations.size()) {
      query_.relations.push_back({raw(relation) == 0 ? "R" : "S", 3, 1});
    }
    branch.atoms |= AtomSet{1} << query_.atoms.size();
    query_.atoms.push_back({relation, {terms.begin(), terms.end()}});
  }

  Expression arithmetic() {
    const bool divides = shape_.may_divide_by_zero && random_.chance(0.5);
    const VariableId left = random_.pick(own_);
    return {divides ? Operator::divide : Operator::add,
            number_type,
            {variable_term(left), variable_term(random_.pick(own_))}};
  }

  Branch make_branch() {
    Branch branch;
    own_.clear();
    for (std::size_t i = 0; i < shape_.cycle_length; ++i) fresh();
    for (std::size_t i = 0; i < shape_.cycle_length; ++i) {
      add_atom(branch, {fresh(), own_[i], own_[(i + 1) % shape_.cycle_length]});
    }
    for (auto count = shape_.cycle_length > 0 ? random_.below(2) : random_.between(1, 3); count > 0;
         --count) {
      add_atom(branch, {any(0.2), any(shape_.cycle_length > 0 ? 1 : 0.4), any(0.15)});
    }
    for (int i = 0; i < 2 && own_.size() > 1 && random_.chance(shape_.test_share); ++i) {
      std::vector<VariableId> sides = own_;
      random_.shuffle(sides);
      if (i > 0 && random_.chance(0.5) && sides[1] != branch.comparisons[0].right) {
        sides[0] = branch.comparisons[0].right;
      }
      const std::array operators{Operator::less, Operator::less_equal, Operator::not_equal};
      branch.comparisons.push_back({sides[0], random_.pick(operators), sides[1], number_type});
    }
    if (random_.chance(shape_.test_share / 2)) {
      branch.conditions.push_back({Operator::less_equal,
                                   {TypeKind::boolean},
                                   {arithmetic(), variable_term(random_.pick(own_))}});
    }
    for (std::size_t i = 0; i < shape_.width; ++i) {
      branch.outputs.push_back(random_.chance(0.15) ? arithmetic()
                                                    : variable_term(random_.pick(own_)));
    }
    return branch;
  }

  Random& random_;
  const UnionShape& shape_;
  Query query_;
  /// The variables of the current branch.
  std::vector<VariableId> own_;
};

using Number = std::optional<std::int64_t>;

Number literal_number(const Expression& term, const std::map<VariableId, Number>& values,
                      bool& divides_by_zero) {
  if (term.is_input()) return values.at(to_id<VariableId>(term.index));
  const Number left = literal_number(term.operands[0], values, divides_by_zero);
  const Number right = literal_number(term.operands[1], values, divides_by_zero);
  if (!left || !right) return std::nullopt;
  if (term.op == Operator::add) return *left + *right;
  if (term.op == Operator::less_equal) return *left <= *right ? 1 : 0;
  divides_by_zero = divides_by_zero || *right == 0;
  return *right == 0 ? std::nullopt : Number(*left / *right);
}

/// Advances like an odometer, and returns whether it has not come full circle.
bool next_choice(std::vector<FactId>& chosen, const std::vector<IdRange<FactId>>& ranges) {
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    chosen[i] = chosen[i] == ranges[i].back() ? ranges[i].front() : FactId{raw(chosen[i]) + 1};
    if (chosen[i] != ranges[i].front()) return true;
  }
  return false;
}

template <class Visit>
void for_each_choice(const std::vector<IdRange<FactId>>& ranges, const Visit& visit) {
  std::vector<FactId> chosen;
  chosen.reserve(ranges.size());
  for (const auto& range : ranges) chosen.push_back(range.front());
  do {
    visit(chosen);
  } while (next_choice(chosen, ranges));
}

}  // namespace

Query random_union(Random& random, const UnionShape& shape) {
  return UnionMaker(random, shape).make();
}

Database random_number_tables(const Query& query, const NumberTableShape& shape, Random& random) {
  DatabaseBuilder builder(query);
  const auto value = [&] {
    if (random.chance(shape.null_share)) return null_element;
    const auto number = static_cast<std::int64_t>(random.below(shape.largest_value + 2)) - 1;
    return builder.element(std::to_string(number));
  };
  for (const RelationId relation : query.relations.ids()) {
    for (std::size_t key = 0; key < shape.blocks; ++key) {
      std::array row{builder.element(std::to_string(key)), value(), value()};
      builder.add(relation, row);
      for (auto more = random.chance(shape.conflict_share) ? random.between(1, 2) : 0; more > 0;
           --more) {
        if (random.chance(0.5)) row[1] = value();
        row[2] = value();
        builder.add(relation, row);
      }
    }
  }
  return std::move(builder).build();
}

TextTuples as_texts(const Tuples& tuples, const Dictionary& dictionary) {
  TextTuples set;
  for (std::size_t i = 0; i < tuples.count; ++i) {
    TextTuple tuple;
    for (const ElementId value : tuples[i]) {
      tuple.emplace_back(value == null_element ? "NULL" : dictionary.text(value));
    }
    set.insert(std::move(tuple));
  }
  if (set.size() != tuples.count) set.insert({"an answer is repeated"});
  return set;
}

LiteralOutcome literal_outcome(const Query& query, const Branch& branch, const Database& database,
                               std::span<const FactId> facts) {
  std::map<VariableId, Number> values;
  for (std::size_t i = 0; i < facts.size(); ++i) {
    const Atom& atom = query.atoms[std::countr_zero(branch.atoms) + i];
    for (std::size_t column = 0; column < atom.terms.size(); ++column) {
      const ElementId element = database.values(facts[i])[column];
      Number number;
      if (element != null_element)
        number = std::stoll(std::string(database.dictionary().text(element)));
      const auto [known, is_new] = values.emplace(std::get<VariableId>(atom.terms[column]), number);
      if (!is_new && (!number || known->second != number)) return {};
    }
  }
  for (const Comparison& comparison : branch.comparisons) {
    const Number left = values.at(comparison.left);
    const Number right = values.at(comparison.right);
    if (!left || !right) return {};
    if (left == right ? comparison.op != Operator::less_equal
                      : left > right && comparison.op != Operator::not_equal) {
      return {};
    }
  }
  LiteralOutcome outcome;
  for (const Expression& condition : branch.conditions) {
    if (literal_number(condition, values, outcome.divides_by_zero) != 1) return outcome;
  }
  outcome.answer.emplace();
  for (const Expression& output : branch.outputs) {
    const Number number = literal_number(output, values, outcome.divides_by_zero);
    outcome.answer->push_back(number ? std::to_string(*number) : "NULL");
  }
  return outcome;
}

UnionSurvey survey_union(const Query& query, const Database& database) {
  std::vector<std::pair<std::vector<FactId>, LiteralOutcome>> solutions;
  for (const Branch& branch : query.as_union->branches) {
    std::vector<IdRange<FactId>> choices;
    for (std::size_t atom = 0; atom < query.atoms.size(); ++atom) {
      if ((branch.atoms >> atom & 1) != 0)
        choices.push_back(database.facts(query.atoms[atom].relation));
    }
    for_each_choice(choices, [&](const std::vector<FactId>& facts) {
      LiteralOutcome outcome = literal_outcome(query, branch, database, facts);
      if (outcome.answer || outcome.divides_by_zero)
        solutions.emplace_back(facts, std::move(outcome));
    });
  }
  const Blocks& blocks = database.blocks();
  std::vector<IdRange<FactId>> choices;
  for (const BlockId block : blocks.ids()) choices.push_back(blocks.facts(block));
  UnionSurvey survey;
  bool is_first = true;
  for_each_choice(choices, [&](const std::vector<FactId>& repair) {
    const auto is_kept = [&](FactId fact) { return repair[raw(blocks.block_of(fact))] == fact; };
    TextTuples held;
    for (const auto& [facts, outcome] : solutions) {
      if (!std::all_of(facts.begin(), facts.end(), is_kept)) continue;
      survey.divides_by_zero = survey.divides_by_zero || outcome.divides_by_zero;
      if (outcome.answer) held.insert(*outcome.answer);
    }
    if (std::exchange(is_first, false)) survey.certain = held;
    std::erase_if(survey.certain, [&](const TextTuple& answer) { return !held.contains(answer); });
    survey.possible.merge(held);
  });
  return survey;
}

}  // namespace certus::test
