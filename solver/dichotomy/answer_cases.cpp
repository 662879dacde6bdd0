// Minimising and splitting hold whatever values the head takes, and so does the theorem on
// self-join-free queries. Only telling blocks apart by their constants needs to know which values
// differ, and it looks only at keys. So the other head variables can stay variables.

#include "solver/dichotomy/answer_cases.hpp"

#include <algorithm>
#include <set>

#include "solver/dichotomy/classes/element_names.hpp"
#include "solver/dichotomy/classes/minimal_query.hpp"

namespace certus {
namespace {

class AnswerCaseLister {
 public:
  AnswerCaseLister(const Query& original, MinimalQuery minimal, const Budget& budget)
      : minimal_(std::move(minimal)), budget_(budget), stem_(unused_stem(original, 'h')) {
    const Query& query = minimal_.query;
    for (const VariableId variable : query.variables.ids()) images_.add(variable);
    std::set<std::string> constants;
    for (const Atom& atom : query.atoms) {
      if (std::ranges::count(query.atoms, atom.relation, &Atom::relation) == 1) continue;
      for (std::size_t i = 0; i < atom.terms.size(); ++i) {
        const auto* variable = std::get_if<VariableId>(&atom.terms[i]);
        if (variable == nullptr) {
          // The chase can compare a head variable with a constant of any position.
          constants.insert(std::get<Constant>(atom.terms[i]).text);
        } else if (i < query.relations[atom.relation].key_length &&
                   std::ranges::count(query.head, *variable) > 0 &&
                   std::ranges::count(in_keys_, *variable) == 0) {
          in_keys_.push_back(*variable);
        }
      }
    }
    values_.assign(constants.begin(), constants.end());
  }

  AnswerCases list() && {
    assign_from(0);
    return std::move(found_);
  }

 private:
  static constexpr std::size_t max_cases = 256;

  void assign_from(std::size_t next) {
    if (next == in_keys_.size()) return add_case();
    const std::size_t known = values_.size();
    values_.push_back(stem_ + std::to_string(next + 1));
    for (std::size_t i = known + 1; i-- > 0 && found_.is_complete;) {
      images_[in_keys_[next]] = Constant{values_[i]};
      assign_from(next + 1);
      values_.resize(known);
    }
  }

  void add_case() {
    budget_.check();
    found_.is_complete = ++case_count_ <= max_cases;
    if (!found_.is_complete) return;
    std::optional<MinimalQuery> minimal =
        minimised(substituted(minimal_.query, images_), budget_, minimising_steps / max_cases);
    if (!minimal) return;
    const Query& query = minimal->query;
    std::vector<std::string> own_answer;
    IdVector<VariableId, std::string> own_values(query.variables.size());
    for (const VariableId variable : query.head) {
      own_values[variable] = stem_ + std::to_string(in_keys_.size() + own_answer.size() + 1);
      own_answer.push_back(own_values[variable]);
    }
    IdVector<VariableId, std::string> values(images_.size());
    auto remaining = minimal->answer.begin();
    for (const VariableId variable : minimal_.query.head) {
      const bool is_fixed = std::holds_alternative<Constant>(images_[variable]);
      values[variable] = value_of(is_fixed ? images_[variable] : *remaining++, own_values);
    }
    AnswerCase& added = found_.cases.emplace_back();
    for (const Term& term : minimal_.answer) added.answer.push_back(value_of(term, values));
    added.boolean = with_answer(query, own_answer).value();
    added.query = std::move(minimal->query);
  }

  static std::string value_of(const Term& term, const IdVector<VariableId, std::string>& values) {
    const auto* variable = std::get_if<VariableId>(&term);
    return variable != nullptr ? values[*variable] : std::get<Constant>(term).text;
  }

  MinimalQuery minimal_;
  const Budget& budget_;
  std::string stem_;
  /// The head variables that the cases fix.
  std::vector<VariableId> in_keys_;
  /// What the next of them may be equal to.
  std::vector<std::string> values_;
  IdVector<VariableId, Term> images_;
  std::size_t case_count_ = 0;
  AnswerCases found_;
};

}  // namespace

AnswerCases answer_cases(const Query& query, const Budget& budget) {
  std::optional<MinimalQuery> minimal = minimised(query, budget);
  if (!minimal) return {};
  return AnswerCaseLister(query, std::move(*minimal), budget).list();
}

}  // namespace certus
