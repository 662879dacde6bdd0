#include "solver/sources/values/fold_values.hpp"

#include <algorithm>

namespace certus {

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
