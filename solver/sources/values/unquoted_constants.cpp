#include "solver/sources/values/unquoted_constants.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/files/folding.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus {
namespace {

/// Such as x, y2 or z': small examples use the same letters as values.
bool is_named_as_in_a_paper(std::string_view name) {
  return (name[0] == '_' || (name[0] >= 'a' && name[0] <= 'z')) &&
         name.find_first_not_of("0123456789'", 1) == std::string_view::npos;
}

bool column_holds(const InternedRows& data, const Atom& atom, std::size_t position,
                  std::string_view text) {
  const auto element = data.dictionary->find(text);
  const std::vector<ElementId>& cells = data.rows[atom.relation].cells;
  for (std::size_t i = position; element && i < cells.size(); i += atom.terms.size()) {
    if (cells[i] == *element) return true;
  }
  return false;
}

}  // namespace

std::vector<std::string> unquoted_constant_warnings(const Query& query, const InternedRows& data) {
  std::vector<std::string> warnings;
  const auto occurrences = query.occurrence_counts();
  for (const Atom& atom : query.atoms) {
    for (std::size_t position = 0; position < atom.terms.size(); ++position) {
      const auto* variable = std::get_if<VariableId>(&atom.terms[position]);
      if (variable == nullptr || occurrences[*variable] > 1 ||
          std::ranges::count(query.head, *variable) > 0) {
        continue;
      }
      const std::string& name = query.variables[*variable];
      if (is_named_as_in_a_paper(name)) continue;
      const std::string folded = fold_text(name, full_folding);
      const std::string opening = name + " is a variable here, and matches every value";
      if (folded == "null") {
        warnings.push_back(opening + "; a query cannot ask for nulls");
      } else if (column_holds(data, atom, position, name) ||
                 (folded != name && column_holds(data, atom, position, folded))) {
        warnings.push_back(
            fmt::format("{}; for the constant, write {}", opening, quote_text(name, '\'')));
      }
    }
  }
  return warnings;
}

}  // namespace certus
