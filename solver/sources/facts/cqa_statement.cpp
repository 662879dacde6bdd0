#include "solver/sources/facts/cqa_statement.hpp"

#include <algorithm>
#include <charconv>

#include "solver/files/limits.hpp"
#include "solver/files/utf8.hpp"
#include "solver/sources/facts/cqa_writer.hpp"

namespace certus {
namespace {

std::string_view take_bare_value(Scanner& in) {
  constexpr std::string_view delimiters = " ,|()\"#%;\\";
  const std::size_t start = in.skip_spaces();
  const std::string_view rest = in.rest();
  std::size_t length = 0;
  while (length < rest.size() && !is_control(rest[length]) &&
         delimiters.find(rest[length]) == std::string_view::npos &&
         !starts_with_typeset_symbol(rest.substr(length))) {
    ++length;
  }
  const std::string_view value = rest.substr(0, length);
  if (const std::size_t dots = value.find(".."); dots != std::string_view::npos) {
    in.fail_at(start + dots, "intervals are not expanded; quote a value that holds '..'");
  }
  in.move_to(start + length);
  return value;
}

/// A compound term of ASP, such as f(a, "b"), is the value that spells it without spaces.
void append_arguments(Scanner& in, std::string& value) {
  std::size_t depth = 0;
  bool after_value = false;
  do {
    if (in.take("(")) {
      ++depth;
      value += '(';
    } else if (in.take(")")) {
      --depth;
      value += ')';
    } else if (in.take(",")) {
      value += ',';
    } else {
      const std::size_t length = value.size();
      if (!after_value) value += in.at_quote() ? quote_text(in.take_quoted()) : take_bare_value(in);
      if (value.size() == length) in.fail("expected ',' or ')'");
    }
    after_value = value.back() != '(' && value.back() != ',';
  } while (depth > 0);
}

std::optional<std::string> take_value(Scanner& in) {
  if (in.at_quote()) return in.take_quoted();
  if (in.take(cqa_null)) return std::nullopt;
  std::string value(take_bare_value(in));
  if (in.rest().starts_with('(')) append_arguments(in, value);
  if (value.empty()) in.fail("expected a value; the empty one is written \"\"");
  return value;
}

void take_values(Scanner& in, WrittenFact& fact) {
  if (in.at(")") || in.at("|") || in.at("∣")) return;
  do {
    if (fact.values.size() == max_arity) in.fail(large_arity_cause());
    fact.values.push_back(take_value(in));
  } while (in.take(","));
}

std::string take_relation_name(Scanner& in) {
  return in.at_quote() ? in.take_quoted() : std::string(in.take_word());
}

}  // namespace

WrittenFact take_fact(Scanner& line) {
  constexpr std::string_view second_query = "a file holds one query, on a line of its own";
  const std::size_t start = line.skip_spaces();
  WrittenFact fact{.relation = take_relation_name(line)};
  if (line.at(":-")) line.fail(second_query);
  // A lone word without a full stop is more likely a fact that was cut short.
  if (fact.relation.empty() || !(line.at("(") || line.at("."))) {
    line.fail_at(start, "expected a fact, such as R(a | b)");
  }
  if (line.take("(")) {
    take_values(line, fact);
    if (line.take_bar()) {
      fact.key_length = fact.values.size();
      take_values(line, fact);
    }
    if (!line.take(")")) {
      line.fail(line.at_end() ? "expected ')'"
                              : "expected ',' or ')'; quote a value that is not one word");
    }
  }
  if (line.at(":-")) line.fail(second_query);
  if (!line.take(".") && !line.at_end()) {
    line.fail("expected the end of the fact; a query needs its head, as in q() :- R(x | y)");
  }
  return fact;
}

std::optional<Declaration> read_declaration(std::string_view line) {
  constexpr std::string_view keyword = "#defined ";
  line = trimmed(line);
  if (!line.starts_with(keyword)) return std::nullopt;
  Scanner in(line);
  in.move_to(keyword.size());
  Declaration declaration{take_relation_name(in)};
  if (!in.take("/")) return std::nullopt;
  const std::string_view digits = in.take_word();
  const char* const end = digits.data() + digits.size();
  const auto parsed = std::from_chars(digits.data(), end, declaration.arity);
  in.take(".");
  if (parsed.ec != std::errc{} || parsed.ptr != end || !in.at_end()) {
    in.fail("a declaration reads #defined NAME/ARITY.");
  }
  if (declaration.arity > max_arity) in.fail(large_arity_cause());
  return declaration;
}

LineOutline outline_line(std::string_view line) {
  LineOutline outline;
  Scanner in(line);
  std::size_t token_end = 0;
  try {
    for (; !in.at_end(); token_end = in.position()) {
      const bool arrow = in.take(":-") || in.take(":−");
      outline.has_arrow |= arrow;
      outline.is_continued = arrow || in.take(",") || in.take("&") || in.take("∧");
      if (outline.is_continued) continue;
      if (in.at_quote()) {
        in.take_quoted();
      } else if (in.take_word().empty()) {
        in.move_to(in.position() + 1);
      } else {
        while (in.rest().starts_with('\'')) in.take("'");
      }
    }
    outline.comment = std::min(line.find_first_of("#%", token_end), line.size());
  } catch (const SyntaxError&) {
    outline.comment = line.size();
  }
  return outline;
}

}  // namespace certus
