#pragma once

// The grammar of one line of a `.cqa` file. Faults throw `SyntaxError`.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "solver/query/atoms/scanner.hpp"

namespace certus {

struct WrittenFact {
  std::string relation;
  /// An empty optional is a null.
  std::vector<std::optional<std::string>> values;
  /// Where the bar stands, if there is one.
  std::optional<std::size_t> key_length;
};

/// Takes a fact and its full stop, which only the last fact of a line may lack.
WrittenFact take_fact(Scanner& line);

struct Declaration {
  std::string relation;
  std::size_t arity = 0;
};

/// Reads `#defined R/2.`; any other line gives nothing.
std::optional<Declaration> read_declaration(std::string_view line);

/// What stands on a line outside quotes.
struct LineOutline {
  bool has_arrow = false;
  /// Whether it ends in `:-` or in a separator of atoms, so that a query goes on.
  bool is_continued = false;
  /// The position of its comment, or else its length.
  std::size_t comment = 0;
};

/// Does not throw: the outline ends at a fault.
LineOutline outline_line(std::string_view line);

}  // namespace certus
