#include "solver/query/atoms/query_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <map>

#include "solver/files/limits.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus {
namespace {

constexpr std::string_view anonymous_name = "_";

struct WrittenTerm {
  std::size_t position = 0;
  std::optional<ColumnRef> column;
  bool is_constant = false;
  std::string text{anonymous_name};
};

struct WrittenAtom {
  std::size_t position = 0;
  std::string name;
  std::vector<WrittenTerm> terms;
  std::optional<std::size_t> key_length;

  [[nodiscard]] bool picks_columns() const { return !terms.empty() && terms.front().column; }
};

/// The length of the number that `text` starts with, or 0.
std::size_t number_length(std::string_view text) {
  const auto digits_end = [&](std::size_t from) {
    while (from < text.size() && is_digit(text[from])) ++from;
    return from;
  };
  const std::size_t sign = text.starts_with('-') ? 1 : 0;
  const std::size_t point = digits_end(sign);
  if (point == sign) return 0;
  const bool fraction = text.substr(point).starts_with('.') && digits_end(point + 1) > point + 1;
  return fraction ? digits_end(point + 1) : point;
}

/// These signs may be part of a word, as in the value ¬x, but do not begin a relation's name.
bool starts_with_operator(std::string_view text) {
  return text.starts_with("¬") || text.starts_with("∃");
}

std::string format_relation(std::string_view name) {
  return starts_with_operator(name) ? quote_text(name) : quote_unless_word(name);
}

std::string format_column(const ColumnRef& column) {
  const auto* name = std::get_if<std::string>(&column);
  if (name == nullptr) return std::to_string(std::get<std::size_t>(column));
  return std::ranges::all_of(*name, is_digit) ? quote_text(*name) : quote_unless_word(*name);
}

class QueryParser {
 public:
  explicit QueryParser(std::string_view text) : in_(text) {}

  Query parse() {
    const std::vector<WrittenTerm> head = read_head();
    std::vector<WrittenAtom> atoms;
    do {
      if (atoms.size() == max_atoms) {
        in_.fail(fmt::format("a query may have at most {} atoms", max_atoms));
      }
      atoms.push_back(read_atom());
    } while (in_.take(",") || in_.take("&&") || in_.take("&") || in_.take("∧"));
    in_.take(".");
    if (!in_.at_end()) in_.fail("expected ',' and another atom, or the end of the query");

    for (const WrittenAtom& atom : atoms) query_.atoms.push_back({declare(atom), {}});
    for (std::size_t i = 0; i < atoms.size(); ++i) bind_terms(atoms[i], query_.atoms[i]);
    for (const WrittenTerm& term : head) query_.head.push_back(head_variable(term));
    return std::move(query_);
  }

 private:
  bool take_arrow() { return in_.take(":-") || in_.take(":−") || in_.take("<-") || in_.take("←"); }

  std::vector<WrittenTerm> read_head() {
    if (in_.at_end()) in_.fail("the query is empty");
    in_.take_word();
    if (take_arrow()) return {};
    in_.move_to(0);
    WrittenAtom head = read_atom();
    if (!take_arrow()) {
      in_.move_to(0);
      return {};
    }
    if (head.key_length || head.picks_columns()) {
      in_.fail_at(head.position, "the head lists only variables, as in q(x,y)");
    }
    return std::move(head.terms);
  }

  WrittenAtom read_atom() {
    WrittenAtom atom{.position = in_.skip_spaces()};
    if (starts_with_operator(in_.rest())) fail_for_no_atom(atom);
    atom.name = in_.at_quote() ? in_.take_quoted() : std::string(in_.take_word());
    if (atom.name.empty() || !in_.take("(")) fail_for_no_atom(atom);
    read_terms(atom);
    if (in_.take_bar()) {
      atom.key_length = atom.terms.size();
      read_terms(atom);
    }
    if (const std::size_t here = in_.skip_spaces(); in_.take_bar()) {
      in_.fail_at(here, "an atom has only one bar");
    }
    if (!in_.take(")")) {
      in_.fail(in_.at_end() ? "expected ')'"
                            : "expected ',' or ')'; quote a name or constant that is not one word");
    }
    return atom;
  }

  [[noreturn]] void fail_for_no_atom(const WrittenAtom& atom) {
    const std::string word = lower_case(atom.name);
    const auto is_next = [&](const char* symbol) { return in_.at(symbol); };
    if (word == "select")
      in_.fail_at(atom.position, "SQL is not read; write atoms, as in q(y) :- R(x | y)");
    if (word == "exists" || in_.at("∃")) {
      in_.fail_at(atom.position,
                  "leave out the quantifier: all but head variables are existential");
    }
    if (word == "not" ||
        std::ranges::any_of(std::array{"<", ">", "=", "!", "≠", "≤", "≥", "¬", "\\+"}, is_next)) {
      in_.fail_at(atom.position,
                  "a conjunctive query has no comparisons and no negation; for equality, repeat a "
                  "variable or write the constant");
    }
    if (word.empty()) in_.fail_at(atom.position, "expected an atom, such as R(x | y)");
    in_.fail("expected '('; quote a relation's name if it is not one word");
  }

  void read_terms(WrittenAtom& atom) {
    if (in_.at(")") || in_.at("|") || in_.at("∣")) return;
    do {
      if (atom.terms.size() == max_arity) in_.fail(large_arity_cause());
      atom.terms.push_back(read_term());
      if (atom.terms.back().column.has_value() != atom.picks_columns()) {
        in_.fail_at(atom.terms.back().position,
                    "name the column of every term, or of none; quote a name that is not one word");
      }
    } while (in_.take(","));
  }

  std::optional<ColumnRef> read_column() {
    const std::size_t start = in_.skip_spaces();
    const bool quoted = in_.at_quote();
    std::string name = quoted ? in_.take_quoted() : std::string(in_.take_word());
    if ((!quoted && name.empty()) || !in_.take(":")) {
      in_.move_to(start);
      return std::nullopt;
    }
    if (quoted || !std::ranges::all_of(name, is_digit)) return name;
    std::size_t number = 0;
    std::from_chars(name.data(), name.data() + name.size(), number);
    if (number == 0) in_.fail_at(start, "no column has this number; they count from 1");
    return number;
  }

  WrittenTerm read_term() {
    WrittenTerm term{.position = in_.skip_spaces(), .column = read_column(), .is_constant = true};
    if (in_.at_quote()) {
      term.text = in_.take_quoted();
    } else if (const std::size_t length = number_length(in_.rest())) {
      term.text = in_.rest().substr(0, length);
      in_.move_to(in_.position() + length);
    } else {
      term.is_constant = false;
      term.text = in_.take_word();
      if (term.text.empty()) in_.fail("expected a variable or a constant");
      while (take_prime()) term.text += '\'';
    }
    return term;
  }

  bool take_prime() {
    return (in_.rest().starts_with('\'') && in_.take("'")) ||
           (in_.rest().starts_with("’") && in_.take("’"));
  }

  RelationId declare(const WrittenAtom& atom) {
    if (!atom.key_length && !atom.terms.empty()) {
      in_.fail_at(atom.position, "this atom needs a bar after its key, as in R(x | y)");
    }
    const std::size_t key_length = atom.key_length.value_or(0);
    const auto known = std::ranges::find(query_.relations, atom.name, &Signature::name);
    const auto relation = to_id<RelationId>(known - query_.relations.begin());
    const bool is_new = known == query_.relations.end();
    if (is_new) {
      query_.relations.add({atom.name, atom.picks_columns() ? 0 : atom.terms.size(), key_length});
    }
    Signature& signature = query_.relations[relation];
    if (!is_new && atom.picks_columns() == signature.columns.empty()) {
      in_.fail_at(atom.position, "name the columns in every atom of a relation, or in none");
    }
    if (key_length != signature.key_length) fail_for_key(atom);
    if (atom.picks_columns()) {
      add_columns(atom, signature);
    } else if (atom.terms.size() != signature.arity) {
      in_.fail_at(atom.position, fmt::format("{} has arity {} here, but {} in an earlier atom",
                                             atom.name, atom.terms.size(), signature.arity));
    }
    return relation;
  }

  [[noreturn]] void fail_for_key(const WrittenAtom& atom) const {
    in_.fail_at(atom.position, fmt::format("the atoms of {} disagree on its key", atom.name));
  }

  static std::size_t position_of(const WrittenTerm& term, const Signature& signature) {
    return std::ranges::find(signature.columns, *term.column) - signature.columns.begin();
  }

  void add_columns(const WrittenAtom& atom, Signature& signature) const {
    std::vector<bool> named(max_arity);
    for (std::size_t i = 0; i < atom.terms.size(); ++i) {
      const WrittenTerm& term = atom.terms[i];
      const std::size_t position = position_of(term, signature);
      if (position == max_arity) in_.fail_at(term.position, large_arity_cause());
      if (position == signature.columns.size()) signature.columns.push_back(*term.column);
      if (named[position]) in_.fail_at(term.position, "this atom names the column twice");
      named[position] = true;
      if ((i < signature.key_length) != (position < signature.key_length)) fail_for_key(atom);
    }
    signature.arity = signature.columns.size();
  }

  void bind_terms(const WrittenAtom& written, Atom& atom) {
    const Signature& signature = query_.relations[atom.relation];
    std::vector<WrittenTerm> terms(signature.arity);
    for (std::size_t i = 0; i < written.terms.size(); ++i) {
      const WrittenTerm& term = written.terms[i];
      terms[term.column ? position_of(term, signature) : i] = term;
    }
    for (const WrittenTerm& term : terms) {
      atom.terms.push_back(term.is_constant ? Term(Constant{term.text}) : variable(term.text));
    }
  }

  VariableId variable(const std::string& name) {
    if (const auto known = variables_.find(name); known != variables_.end()) return known->second;
    const VariableId id = query_.variables.add(name);
    if (name != anonymous_name) variables_.emplace(name, id);
    return id;
  }

  [[nodiscard]] VariableId head_variable(const WrittenTerm& term) const {
    const auto known = variables_.find(term.text);
    if (term.is_constant || known == variables_.end()) {
      in_.fail_at(term.position, "the head lists only variables that occur in the body");
    }
    return known->second;
  }

  Scanner in_;
  Query query_;
  std::map<std::string, VariableId> variables_;
};

std::string format_term(const Query& query, const Term& term) {
  if (const auto* variable = std::get_if<VariableId>(&term)) return query.variables[*variable];
  const std::string& text = std::get<Constant>(term).text;
  return !text.empty() && number_length(text) == text.size() ? text : quote_text(text, '\'');
}

/// `spell` gives the text of each term.
template <class Spell>
std::string format_body(const Query& query, const Spell& spell) {
  std::string text;
  for (const Atom& atom : query.atoms) {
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

}  // namespace

Query parse_query(std::string_view text) {
  if (text.size() > max_line_bytes) {
    throw InputError(fmt::format("a query may be at most {} MB long", max_line_bytes >> 20));
  }
  return QueryParser(text).parse();
}

std::string format_query(const Query& query) {
  std::string head;
  for (const VariableId variable : query.head) {
    head += (head.empty() ? "q(" : ",") + query.variables[variable];
  }
  if (!head.empty()) head += ") :- ";
  return head + format_body(query, [&](const Term& term) { return format_term(query, term); });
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
  const std::string meant = format_body(query, [&](const Term& term) {
    const std::string text = format_term(query, term);
    return std::holds_alternative<Constant>(term) ? text : split_shorthand(text);
  });
  return fmt::format("'{}' is read as one variable; for the paper's shorthand, write {}", joined,
                     meant);
}

}  // namespace certus
