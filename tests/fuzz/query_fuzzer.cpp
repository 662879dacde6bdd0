#include "solver/query/atoms/query_text.hpp"
#include "tests/fuzz/fuzzer.hpp"

void certus::fuzz(std::string_view input) {
  const auto query = unless_refused([&] { return parse_query(input); });
  if (!query) return;
  expect(parse_query(format_query(*query)) == *query, "a printed query reads back");
  shorthand_warning(*query);
}
