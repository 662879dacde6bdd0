#include <sstream>

#include "solver/query/atoms/query_text.hpp"
#include "solver/sources/loader/load.hpp"
#include "tests/fuzz/fuzzer.hpp"

void certus::fuzz(std::string_view input) {
  static const QueryChoice choice{.fallback = parse_query("R(x | y)")};
  unless_refused([&] { return load_bytes(choice, "-", input); });

  // An indented line takes the full grammar instead of the fast path.
  std::string plain = "#\n";
  std::string indented = plain;
  for (const char byte : input) {
    if (byte == '\0') continue;
    plain += byte;
    indented += byte;
    if (byte == '\n' || byte == '\r') indented += ' ';
  }
  const auto instance = unless_refused([&] { return parse_instance(plain, choice); });
  const auto slowly = unless_refused([&] { return parse_instance(indented, choice); });
  expect(instance.has_value() == slowly.has_value(), "both paths refuse the same files");
  if (!instance) return;
  const std::string facts = all_facts(instance->database);
  expect(all_facts(slowly->database) == facts, "both paths read the same facts");

  std::ostringstream out;
  write_cqa(out, instance->query, instance->database);
  expect(all_facts(parse_instance(out.str()).database) == facts, "a written file reads back");
}
