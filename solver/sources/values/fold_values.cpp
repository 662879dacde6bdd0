#include "solver/sources/values/fold_values.hpp"

#include <algorithm>

namespace certus {
namespace {

void fold_compared_constants(Expression& expression, Folding folding) {
  const Operator op = expression.op;
  for (Expression& operand : expression.operands) {
    fold_compared_constants(operand, folding);
    auto* const text = std::get_if<std::string>(&operand.value);
    if (text == nullptr || op < Operator::equal || op > Operator::ilike) continue;
    *text = fold_text(*text, folding);
  }
  if (op != Operator::in_list || expression.operands[0].type.kind != TypeKind::text) return;
  std::sort(expression.operands.begin() + 1, expression.operands.end(),
            [](const Expression& left, const Expression& right) {
              return std::get<std::string>(left.value) < std::get<std::string>(right.value);
            });
}

}  // namespace

void fold_constants(Question& question, Folding folding) {
  if (!folding.any()) return;
  for (Select& select : question.selects) {
    for (Expression& conjunct : select.conjuncts) fold_compared_constants(conjunct, folding);
    for (Expression& output : select.outputs) fold_compared_constants(output, folding);
  }
}

void fold_values(Query& query, InternedRows& data, const LoadOptions& options,
                 const Budget& budget) {
  if (options.folding.any()) {
    auto folded = std::make_shared<Dictionary>();
    IdVector<ElementId, ElementId> renamed(data.dictionary->size(), null_element);
    Ticker ticker(budget);
    for (const ElementId element : IdRange<ElementId>(1, renamed.size())) {
      ticker.tick();
      renamed[element] = folded->intern(fold_text(data.dictionary->text(element), options.folding));
    }
    data.dictionary = std::move(folded);
    for (Rows& rows : data.rows) {
      for (ElementId& cell : rows.cells) cell = renamed[cell];
    }
    for (Atom& atom : query.atoms) {
      for (Term& term : atom.terms) {
        auto* const constant = std::get_if<Constant>(&term);
        if (constant != nullptr) constant->text = fold_text(constant->text, options.folding);
      }
    }
  }
  for (const std::string& text : options.null_texts) {
    const auto element = data.dictionary->find(fold_text(text, options.folding));
    if (!element) continue;
    for (Rows& rows : data.rows) std::ranges::replace(rows.cells, *element, null_element);
  }
}

}  // namespace certus
