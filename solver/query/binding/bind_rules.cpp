// Atoms read text, unless a type is declared or a comparison calls for one. Columns that share a
// variable or are compared must then agree, so types are settled for whole classes of columns.

#include "solver/query/binding/bind_rules.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "solver/query/binding/question_builder.hpp"

namespace certus {
namespace {

/// How much the comparisons on a class of columns call for its type to be inferred.
enum class TypeNeed : std::uint8_t { none, if_columns_agree, always };

class ColumnClasses {
 public:
  explicit ColumnClasses(const Rules& rules) : homes_(rules.body.variables.size(), no_home) {
    const Query& body = rules.body;
    for (const Signature& signature : body.relations) {
      first_columns_.add(parents_.size());
      parents_.resize(parents_.size() + signature.arity);
    }
    std::iota(parents_.begin(), parents_.end(), 0);
    needs_.resize(parents_.size());
    for (const Atom& atom : body.atoms) {
      for (std::size_t i = 0; i < atom.terms.size(); ++i) {
        const auto* variable = std::get_if<VariableId>(&atom.terms[i]);
        if (variable == nullptr) continue;
        const std::size_t column = first_columns_[atom.relation] + i;
        if (homes_[*variable] == no_home) homes_[*variable] = column;
        merge(homes_[*variable], column);
      }
    }
    for (const QueryRule& rule : rules.rules) {
      for (std::size_t i = 0; i < rule.head.size(); ++i)
        merge(homes_[rule.head[i]], homes_[body.head[i]]);
      for (const WrittenComparison& comparison : rule.comparisons) note(comparison);
    }
  }

  void set_types(IdVector<TableId, Table>& tables, Catalogue& catalogue) {
    std::map<std::size_t, std::vector<std::pair<Table*, std::size_t>>> classes;
    std::size_t number = 0;
    for (Table& table : tables) {
      for (std::size_t i = 0; i < table.columns.size(); ++i)
        classes[root(number++)].emplace_back(&table, i);
    }
    for (const auto& [representative, columns] : classes) {
      TypeNeed need = needs_[representative];
      bool is_declared_text = false;
      std::vector<std::pair<Table*, std::size_t>> undeclared;
      for (const auto& [table, index] : columns) {
        const auto declared = catalogue.declared_type(*table, index);
        table->columns[index].type = declared.value_or(Type{TypeKind::text});
        if (!declared) undeclared.emplace_back(table, index);
        if (declared) need = TypeNeed::always;
        is_declared_text = is_declared_text || (declared && declared->kind == TypeKind::text);
      }
      if (need == TypeNeed::none || is_declared_text) continue;
      std::vector<Type> inferred;
      inferred.reserve(undeclared.size());
      for (const auto& [table, index] : undeclared)
        inferred.push_back(catalogue.column_type(*table, index));
      const auto differ = [](const Type& left, const Type& right) {
        return left.kind != right.kind && !(left.is_number() && right.is_number());
      };
      if (need != TypeNeed::always &&
          std::ranges::adjacent_find(inferred, differ) != inferred.end())
        continue;
      for (std::size_t i = 0; i < inferred.size(); ++i) {
        undeclared[i].first->columns[undeclared[i].second].type = inferred[i];
      }
    }
  }

 private:
  static constexpr std::size_t no_home = SIZE_MAX;

  std::size_t root(std::size_t column) {
    while (parents_[column] != column) column = parents_[column] = parents_[parents_[column]];
    return column;
  }

  void merge(std::size_t first, std::size_t second) {
    needs_[root(first)] = std::max(needs_[root(first)], needs_[root(second)]);
    parents_[root(second)] = root(first);
  }

  void note(const WrittenComparison& comparison) {
    using Kind = Comparand::Kind;
    const bool orders = comparison.op != Operator::equal && comparison.op != Operator::not_equal;
    for (const auto& [side, other] :
         {std::pair(&comparison.left, &comparison.right), {&comparison.right, &comparison.left}}) {
      if (side->kind != Kind::variable) continue;
      if (other->kind == Kind::variable) merge(homes_[side->variable], homes_[other->variable]);
      const TypeNeed need = orders || other->kind == Kind::number ? TypeNeed::always
                            : other->kind == Kind::variable       ? TypeNeed::if_columns_agree
                                                                  : TypeNeed::none;
      TypeNeed& held = needs_[root(homes_[side->variable])];
      held = std::max(held, need);
    }
  }

  IdVector<RelationId, std::size_t> first_columns_;
  /// The first column in which each variable stands.
  IdVector<VariableId, std::size_t> homes_;
  std::vector<std::size_t> parents_;
  std::vector<TypeNeed> needs_;
};

/// Adds the rule's aliases and conjuncts to the builder's select, and returns its outputs.
std::vector<Typed> bind_rule(const Query& body, const QueryRule& rule, QuestionBuilder& builder) {
  Typing& typing = builder.typing;
  std::map<VariableId, Typed> values;
  for (std::size_t i = rule.first_atom; i < rule.end_atom; ++i) {
    const Atom& atom = body.atoms[i];
    const AliasId alias =
        builder.add_alias(body.relations[atom.relation].name, TableId{raw(atom.relation)}, true, 0);
    for (std::size_t index = 0; index < atom.terms.size(); ++index) {
      const Typed column = builder.column(alias, index, 0);
      const auto* variable = std::get_if<VariableId>(&atom.terms[index]);
      if (variable != nullptr && values.emplace(*variable, column).second) continue;
      Typed other = variable != nullptr
                        ? values.at(*variable)
                        : Typing::literal(std::get<Constant>(atom.terms[index]).text, 0);
      builder.add_condition(typing.compare(Operator::equal, column, std::move(other), 0));
    }
  }
  const auto operand = [&](const Comparand& side) {
    if (side.kind == Comparand::Kind::number) return typing.number(side.text, side.position);
    if (side.kind == Comparand::Kind::quoted) return Typing::literal(side.text, side.position);
    return Typed{values.at(side.variable).expression, side.position};
  };
  for (const auto& [left, op, right] : rule.comparisons) {
    builder.add_condition(typing.compare(op, operand(left), operand(right), left.position));
  }
  std::vector<Typed> outputs;
  outputs.reserve(rule.head.size());
  for (const VariableId variable : rule.head) outputs.push_back(values.at(variable));
  return outputs;
}

}  // namespace

Table table_of_signature(const Signature& signature) {
  Table table{.name = signature.name,
              .key = std::vector<std::size_t>(signature.key_length),
              .signature = signature};
  std::iota(table.key->begin(), table.key->end(), 0);
  for (std::size_t i = 0; i < signature.arity; ++i) {
    const ColumnRef column = signature.columns.empty() ? ColumnRef(i + 1) : signature.columns[i];
    const auto* name = std::get_if<std::string>(&column);
    table.columns.push_back(
        {name != nullptr ? *name : std::to_string(std::get<std::size_t>(column))});
  }
  return table;
}

Question bind_rules(const Rules& rules, std::string_view text, Catalogue& catalogue) {
  QuestionBuilder builder(text, catalogue);
  Question& question = builder.question;
  question.language = Language::atoms;
  question.text = format_rules(rules);
  for (const Signature& signature : rules.body.relations)
    question.tables.add(table_of_signature(signature));
  ColumnClasses(rules).set_types(question.tables, catalogue);

  // For each place of the head, the rules' outputs, without their columns.
  std::vector<std::vector<Typed>> places(rules.body.head.size());
  for (const QueryRule& rule : rules.rules) {
    const std::vector<Typed> outputs = bind_rule(rules.body, rule, builder);
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      places[i].push_back({{.op = Operator::variable, .type = outputs[i].type()}});
      builder.select.outputs.push_back(outputs[i].expression);
    }
    builder.end_select(0);
  }
  for (std::size_t i = 0; i < places.size(); ++i) {
    const Type type = builder.typing.common_type(places[i], "the head");
    for (Select& select : question.selects) {
      select.outputs[i] = builder.typing.convert({select.outputs[i]}, type, "the head").expression;
    }
    question.columns.push_back({.name = rules.body.variables[rules.body.head[i]], .index = i});
  }
  return std::move(builder).finish();
}

}  // namespace certus
