#include "solver/dichotomy/classes/element_names.hpp"

#include <cctype>
#include <set>

namespace certus {

std::string unused_stem(const Query& query, char letter) {
  std::set<std::size_t> taken;
  const auto take = [&](const std::string& name) {
    const std::size_t length = name.find_first_not_of(letter);
    if (length == std::string::npos) {
      taken.insert(name.size());
    } else if (std::isalpha(static_cast<unsigned char>(name[length])) == 0) {
      taken.insert(length);
    }
  };
  for (const std::string& name : query.variables) take(name);
  for (const Atom& atom : query.atoms) {
    for (const Term& term : atom.terms) {
      if (const auto* constant = std::get_if<Constant>(&term)) take(constant->text);
    }
  }
  std::string stem(1, letter);
  while (taken.contains(stem.size())) stem += letter;
  return stem;
}

}  // namespace certus
