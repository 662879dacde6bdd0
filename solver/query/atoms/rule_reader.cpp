#include "solver/query/atoms/rule_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "solver/files/limits.hpp"
#include "solver/files/utf8.hpp"

namespace certus {
namespace {

struct ComparisonSign {
  std::string_view text;
  Operator op;
};

/// A sign stands before those that it starts with.
constexpr std::array<ComparisonSign, 11> comparison_signs{{{"<=", Operator::less_equal},
                                                           {"≤", Operator::less_equal},
                                                           {">=", Operator::greater_equal},
                                                           {"≥", Operator::greater_equal},
                                                           {"!=", Operator::not_equal},
                                                           {"<>", Operator::not_equal},
                                                           {"≠", Operator::not_equal},
                                                           {"<", Operator::less},
                                                           {">", Operator::greater},
                                                           {"==", Operator::equal},
                                                           {"=", Operator::equal}}};

/// Reads the text of one rule after the other.
class RuleReader {
 public:
  RuleReader(Scanner& in, bool single_letters) : in_(in), single_letters_(single_letters) {}

  /// A first rule may be a body alone.
  WrittenRule read(bool is_first) {
    WrittenRule rule;
    const std::size_t start = in_.skip_spaces();
    if (in_.at_end()) in_.fail("the query is empty");
    if (auto head = read_head()) {
      rule.head = std::move(*head);
    } else if (is_first) {
      in_.move_to(start);
    } else {
      in_.fail_at(start, "expected ',' and another atom, or the end of the query");
    }
    do {
      if (auto comparison = read_comparison()) {
        if (rule.comparisons.size() == max_arity) in_.fail("a rule has too many comparisons");
        rule.comparisons.push_back(std::move(*comparison));
        continue;
      }
      if (atom_count_++ == max_atoms) {
        in_.fail(fmt::format("a query may have at most {} atoms", max_atoms));
      }
      rule.atoms.push_back(read_atom());
    } while (in_.take(",") || in_.take("&&") || in_.take("&") || in_.take("∧"));
    if (!in_.take(".")) in_.take(";");
    if (rule.atoms.empty()) in_.fail_at(start, "a rule needs an atom, such as R(x | y)");
    return rule;
  }

 private:
  bool take_arrow() { return in_.take(":-") || in_.take(":−") || in_.take("<-") || in_.take("←"); }

  std::optional<WrittenAtom> read_head() {
    WrittenAtom head{.position = in_.skip_spaces()};
    head.name = in_.at_quote() ? in_.take_quoted() : std::string(in_.take_word());
    if (take_arrow()) return head;
    if (!in_.at("(")) return std::nullopt;
    in_.move_to(head.position);
    head = read_atom();
    if (!take_arrow()) return std::nullopt;
    if (head.key_length || head.picks_columns()) {
      in_.fail_at(head.position, "the head lists only variables, as in q(x,y)");
    }
    return head;
  }

  std::optional<WrittenComparison> read_comparison() {
    const std::size_t start = in_.skip_spaces();
    const std::optional<Comparand> left = read_comparand();
    const auto* sign = std::ranges::find_if(comparison_signs, [&](const ComparisonSign& known) {
      return left && in_.take(known.text);
    });
    if (sign == comparison_signs.end()) {
      in_.move_to(start);
      return std::nullopt;
    }
    const std::optional<Comparand> right = read_comparand();
    if (!right) in_.fail("expected a variable or a constant");
    if (in_.at("-") || in_.at("+") || in_.at("*") || in_.at("/")) {
      in_.fail("a comparison has no arithmetic; quote a date, or ask in SQL");
    }
    return WrittenComparison{*left, sign->op, *right};
  }

  std::optional<Comparand> read_comparand() {
    Comparand side{.position = in_.skip_spaces()};
    if (in_.at_quote()) {
      side.kind = Comparand::Kind::quoted;
      side.text = in_.take_quoted();
      return side;
    }
    const std::size_t digits = number_length(in_.rest());
    side.kind = digits > 0 ? Comparand::Kind::number : Comparand::Kind::variable;
    side.text = digits > 0 ? in_.rest().substr(0, digits) : in_.take_word();
    // A typeset sign may be part of a word elsewhere.
    for (const ComparisonSign& sign : comparison_signs) {
      side.text.resize(std::min(side.text.size(), side.text.find(sign.text)));
    }
    in_.move_to(side.position + side.text.size());
    while (digits == 0 && !side.text.empty() && take_prime()) side.text += '\'';
    return side.text.empty() ? std::nullopt : std::optional(side);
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
    if (word == "select") {
      in_.fail_at(atom.position, "SQL is not read here; write atoms, as in q(y) :- R(x | y)");
    }
    if (word == "exists" || in_.at("∃")) {
      in_.fail_at(atom.position,
                  "leave out the quantifier: all but head variables are existential");
    }
    if (word == "not" || in_.at("!") || in_.at("¬") || in_.at("\\+")) {
      in_.fail_at(atom.position, "a conjunctive query has no negation");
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
    } while (in_.take(",") || (single_letters_ && !atom.picks_columns() && at_letter()));
  }

  bool at_letter() {
    in_.skip_spaces();
    return is_word(in_.rest().substr(0, character_length(in_.rest())));
  }

  /// One letter with its subscript, as in x1 or x_1.
  std::string_view take_letter() {
    if (!at_letter()) return {};
    const std::string_view rest = in_.rest();
    std::size_t length = character_length(rest);
    if (rest.size() > length + 1 && rest[length] == '_' && is_digit(rest[length + 1])) ++length;
    while (length < rest.size() && is_digit(rest[length])) ++length;
    in_.move_to(in_.position() + length);
    return rest.substr(0, length);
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
      term.text = single_letters_ && !term.column ? take_letter() : in_.take_word();
      if (term.text.empty()) in_.fail("expected a variable or a constant");
      while (take_prime()) term.text += '\'';
    }
    return term;
  }

  bool take_prime() {
    return (in_.rest().starts_with('\'') && in_.take("'")) ||
           (in_.rest().starts_with("’") && in_.take("’"));
  }

  Scanner& in_;
  bool single_letters_;
  std::size_t atom_count_ = 0;
};

}  // namespace

std::vector<WrittenRule> read_rules(Scanner& in, bool single_letters) {
  RuleReader reader(in, single_letters);
  std::vector<WrittenRule> rules;
  do {
    rules.push_back(reader.read(rules.empty()));
  } while (!in.at_end());
  return rules;
}

std::string_view comparison_sign(Operator op) {
  return op == Operator::equal ? "="
                               : std::ranges::find(comparison_signs, op, &ComparisonSign::op)->text;
}

}  // namespace certus
