#include "solver/query/atoms/rules.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "solver/files/limits.hpp"
#include "solver/query/atoms/rule_reader.hpp"

namespace certus {
namespace {

/// Gives ids to the relations and variables of written rules.
class RuleNumbering {
 public:
  explicit RuleNumbering(const Scanner& in) : in_(in) {}

  Rules number(const std::vector<WrittenRule>& written) && {
    for (const WrittenRule& rule : written) {
      for (const WrittenAtom& atom : rule.atoms) query_.atoms.push_back({declare(atom), {}});
    }
    std::vector<QueryRule> rules;
    std::size_t next_atom = 0;
    for (const WrittenRule& rule : written) {
      if (rule.head.name != written[0].head.name ||
          rule.head.terms.size() != written[0].head.terms.size()) {
        in_.fail_at(rule.head.position, "the rules of a union need one head, of one length");
      }
      variables_.clear();
      rules.push_back({.first_atom = next_atom, .comparisons = rule.comparisons});
      for (const WrittenAtom& atom : rule.atoms) bind_terms(atom, query_.atoms[next_atom++]);
      rules.back().end_atom = next_atom;
      for (const WrittenTerm& term : rule.head.terms)
        rules.back().head.push_back(head_variable(term));
      for (WrittenComparison& comparison : rules.back().comparisons) {
        bind_comparand(comparison.left);
        bind_comparand(comparison.right);
      }
    }
    query_.head = rules.front().head;
    return {std::move(query_), std::move(rules)};
  }

 private:
  void bind_comparand(Comparand& side) const {
    if (side.kind != Comparand::Kind::variable) return;
    const auto known = variables_.find(side.text);
    if (known == variables_.end()) {
      in_.fail_at(side.position, "this variable occurs in no atom of the rule; quote a constant");
    }
    side.variable = known->second;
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

  const Scanner& in_;
  Query query_;
  std::map<std::string, VariableId> variables_;
};

}  // namespace

Rules parse_rules(std::string_view text, bool single_letters) {
  if (text.size() > max_line_bytes) {
    throw InputError(fmt::format("a query may be at most {} MB long", max_line_bytes >> 20));
  }
  Scanner in(text);
  return RuleNumbering(in).number(read_rules(in, single_letters));
}

}  // namespace certus
