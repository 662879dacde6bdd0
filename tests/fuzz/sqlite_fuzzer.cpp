#include "solver/query/atoms/query_text.hpp"
#include "solver/sources/loader/load.hpp"
#include "tests/fuzz/fuzzer.hpp"

void certus::fuzz(std::string_view input) {
  static const QueryChoice choice{parse_query("R(x | y), S(k: y | v: z)")};
  const Budget budget = Budget{.memory_bytes = 1 << 24}.within(1);
  const auto instance =
      unless_refused([&] { return load_bytes(choice, "data", input, {}, budget); });
  if (instance) all_facts(instance->database);
}
