#include "solver/query/atoms/query_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "solver/files/utf8.hpp"
#include "solver/model/question.hpp"
#include "solver/query/atoms/rules.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus {
namespace {

std::string format_relation(std::string_view name) {
  return starts_with_operator(name) ? quote_text(name) : quote_unless_word(name);
}

std::string format_column(const ColumnRef& column) {
  const auto* name = std::get_if<std::string>(&column);
  if (name == nullptr) return std::to_string(std::get<std::size_t>(column));
  return std::ranges::all_of(*name, is_digit) ? quote_text(*name) : quote_unless_word(*name);
}

std::string format_term(const Query& query, const Term& term) {
  if (const auto* variable = std::get_if<VariableId>(&term)) return query.variables[*variable];
  const std::string& text = std::get<Constant>(term).text;
  return !text.empty() && number_length(text) == text.size() ? text : quote_text(text, '\'');
}

/// `spell` gives the text of each term.
template <class Spell>
std::string format_body(const Query& query, std::span<const Atom> atoms, const Spell& spell) {
  std::string text;
  for (const Atom& atom : atoms) {
    const Signature& signature = query.relations[atom.relation];
    const auto side = [&](std::size_t first, std::size_t end) {
      std::string terms;
      for (std::size_t i = first; i < end; ++i) {
        if (i > first) terms += signature.columns.empty() ? "," : ", ";
        if (!signature.columns.empty()) terms += format_column(signature.columns[i]) + ": ";
        terms += spell(atom.terms[i]);
      }
      return terms;
    };
    const std::string key = side(0, signature.key_length);
    const std::string rest = side(signature.key_length, signature.arity);
    text +=
        fmt::format("{}{}({}{}|{}{})", text.empty() ? "" : ", ", format_relation(signature.name),
                    key, key.empty() ? "" : " ", rest.empty() ? "" : " ", rest);
  }
  return text;
}

/// "x1y" as "x1,y". Empty unless the name is made of the letters that the paper gives to variables.
std::string split_shorthand(std::string_view name) {
  std::string split;
  for (const char byte : name) {
    const bool starts_variable = byte >= 's' && byte <= 'z';
    if (!starts_variable && (split.empty() || (!is_digit(byte) && byte != '\''))) return {};
    if (starts_variable && !split.empty()) split += ',';
    split += byte;
  }
  return split;
}

std::string format_rule(const Query& query, const QueryRule& rule, bool needs_head) {
  std::string text;
  for (const VariableId variable : rule.head) {
    text += (text.empty() ? "" : ",") + query.variables[variable];
  }
  if (needs_head || !text.empty()) text = "q(" + text + ") :- ";
  const auto atoms = std::span(query.atoms).first(rule.end_atom).subspan(rule.first_atom);
  text += format_body(query, atoms, [&](const Term& term) { return format_term(query, term); });
  const auto spell = [](const Comparand& side) {
    return side.kind == Comparand::Kind::quoted ? quote_text(side.text, '\'') : side.text;
  };
  for (const auto& [left, op, right] : rule.comparisons) {
    text += fmt::format(", {} {} {}", spell(left), comparison_sign(op), spell(right));
  }
  return text;
}

}  // namespace

Query parse_query(std::string_view text) {
  Rules parsed = parse_rules(text);
  if (parsed.is_plain()) return std::move(parsed.body);
  const auto& comparisons = parsed.rules.front().comparisons;
  throw SyntaxError(text, comparisons.empty() ? 0 : comparisons.front().left.position,
                    "only plain atoms are read here: no comparisons, and no union of rules");
}

std::string format_query(const Query& query) {
  if (query.question) return query.question->text;
  return format_rule(query, {.end_atom = query.atoms.size(), .head = query.head}, false);
}

std::string format_rules(const Rules& rules) {
  std::string text;
  for (const QueryRule& rule : rules.rules) {
    text += (text.empty() ? "" : ". ") + format_rule(rules.body, rule, rules.rules.size() > 1);
  }
  return text;
}

std::optional<std::string> shorthand_warning(const Query& query) {
  for (const Signature& signature : query.relations) {
    const bool has_comma = signature.key_length > 1 || signature.arity - signature.key_length > 1;
    if (has_comma || !signature.columns.empty()) return std::nullopt;
  }
  std::string joined;
  for (const std::string& name : query.variables) {
    const std::string split = split_shorthand(name);
    if (split.empty()) return std::nullopt;
    if (joined.empty() && split != name) joined = name;
  }
  if (joined.empty()) return std::nullopt;
  const std::string meant = format_body(query, query.atoms, [&](const Term& term) {
    const std::string text = format_term(query, term);
    return std::holds_alternative<Constant>(term) ? text : split_shorthand(text);
  });
  return fmt::format(
      "'{}' is read as one variable; for the paper's shorthand, write {} or add --letters", joined,
      meant);
}

}  // namespace certus
