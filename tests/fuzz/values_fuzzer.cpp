// The input is two texts, on two lines, which are read as values of every type.

#include <algorithm>

#include "solver/query/expressions/functions.hpp"
#include "solver/query/expressions/values.hpp"
#include "tests/fuzz/fuzzer.hpp"

namespace certus {
namespace {

void check_spellings(const Value& value, const Type& type) {
  const std::string canonical = canonical_text(value);
  std::string appended;
  append_printed(appended, canonical, type);
  for (const std::string& text : {canonical, appended, printed_text(value, type)}) {
    const auto again = parse_value(text, type);
    expect(again && std::is_eq(compare_values(*again, value)),
           "a spelling reads back as an equal value");
    expect(canonical_text(*again) == canonical, "equal values have one canonical spelling");
  }
}

void check_arithmetic(const Value& left, const Value& right, const Type& type) {
  const auto apply = [&](Operator op, const Value& first, const Value& second) {
    return apply_arithmetic(op, first, second, type);
  };
  expect(std::is_eq(compare_values(
             apply(Operator::subtract, apply(Operator::add, left, right), right), left)),
         "subtraction undoes addition");
  if (type.kind == TypeKind::interval) return;
  const Value multiple = apply(Operator::subtract, left, apply(Operator::modulo, left, right));
  expect(canonical_text(apply(Operator::modulo, multiple, right)) == "0",
         "a remainder leaves a multiple");
  check_spellings(apply(Operator::divide, left, right), {type.kind});
}

}  // namespace

void fuzz(std::string_view input) {
  const std::string_view first = input.substr(0, input.find('\n'));
  const std::string_view second = input.substr(std::min(first.size() + 1, input.size()));
  if (const auto type = parse_type(first))
    expect(parse_type(type_name(*type)) == type, "a type reads back");
  for (const char* name : {"boolean", "smallint", "bigint", "numeric", "numeric(40,3)", "text",
                           "char(3)", "date", "timestamp", "timestamptz", "interval"}) {
    const Type type = parse_type(name).value();
    const auto left = parse_value(first, type);
    const auto right = parse_value(second, type);
    if (left) check_spellings(*left, type);
    if (!left || !right) continue;
    expect(compare_canonical(canonical_text(*left), canonical_text(*right), type) ==
               compare_values(*left, *right),
           "canonical spellings have the order of their values");
    if (!type.is_number() && type.kind != TypeKind::interval) continue;
    unless_refused([&] {
      check_arithmetic(*left, *right, type);
      return true;
    });
  }
  unless_refused([&] { return matches_like(first, second); });
  const auto moment = parse_value(first, {TypeKind::timestamp});
  const auto step = parse_value(second, {TypeKind::interval});
  if (!moment || !step) return;
  const auto later = unless_refused(
      [&] { return apply_arithmetic(Operator::add, *moment, *step, {TypeKind::timestamp}); });
  if (later) check_spellings(*later, {TypeKind::timestamp});
}

}  // namespace certus
