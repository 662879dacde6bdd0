#include "solver/dichotomy/tripaths/candidate.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "certus/error.hpp"

namespace certus {
namespace {

/// Lays out facts over the variables of copies of q, and turns those into elements at the end.
class CandidateBuilder {
 public:
  CandidateBuilder(const TwoAtomQuery& query, CentreShape centre, std::size_t step_count)
      : query_(query) {
    unifier_.reset((central_copies + step_count) * query.variable_count);
    unify_centre(query, centre, unifier_);
    tripath_.key_length = query.key_length;
    tripath_.d = add_fact(query.a, 0);
    tripath_.e = add_fact(query.b, 0);
    tripath_.f = add_fact(query.b, 1);
  }

  Tripath build(const ArmWords& arms) && {
    const std::vector<FactId> from_d = grow_arm(tripath_.d, arms.from_d);
    const std::vector<FactId> from_e = grow_arm(tripath_.e, arms.from_e);
    const std::vector<FactId> from_f = grow_arm(tripath_.f, arms.from_f);
    tripath_.ends = {from_e.back(), from_d.back(), from_f.back()};

    BlockId branching = tripath_.blocks.add({.a = from_e.back()});
    for (std::size_t i = from_e.size() - 1; i > 0; i -= 2) {
      branching = tripath_.blocks.add({from_e[i - 2], from_e[i - 1], branching});
    }
    hang_arm(from_d, branching);
    hang_arm(from_f, branching);

    name_elements();
    const bool closed = is_solution(query_, tripath_.facts[tripath_.f], tripath_.facts[tripath_.d]);
    tripath_.shape = closed ? CentreShape::triangle : CentreShape::fork;
    return std::move(tripath_);
  }

 private:
  static constexpr std::size_t central_copies = 3;

  FactId add_fact(const std::vector<VariableId>& atom, std::size_t copy) {
    std::vector<ElementId> values;
    values.reserve(atom.size());
    for (const VariableId variable : atom) {
      values.push_back(to_id<ElementId>(copy * query_.variable_count + raw(variable)));
    }
    return tripath_.facts.add(std::move(values));
  }

  /// The central fact, then for each step the fact that leaves and the fact that arrives.
  std::vector<FactId> grow_arm(FactId central, const ArmWord& word) {
    std::vector<FactId> arm{central};
    for (const Step step : word) {
      const bool forward = step == Step::forward;
      const FactId leaving = add_fact(forward ? query_.a : query_.b, next_copy_);
      const FactId arriving = add_fact(forward ? query_.b : query_.a, next_copy_++);
      for (std::size_t i = 0; i < query_.key_length; ++i) {
        unifier_.unify(raw(tripath_.facts[arm.back()][i]), raw(tripath_.facts[leaving][i]));
      }
      arm.insert(arm.end(), {leaving, arriving});
    }
    return arm;
  }

  void hang_arm(const std::vector<FactId>& arm, BlockId parent) {
    for (std::size_t i = 0; i + 1 < arm.size(); i += 2) {
      parent = tripath_.blocks.add({arm[i + 1], arm[i], parent});
    }
    tripath_.blocks.add({.b = arm.back(), .parent = parent});
  }

  void name_elements() {
    std::vector<ElementId> names(unifier_.size(), null_element);
    for (std::vector<ElementId>& fact : tripath_.facts) {
      for (ElementId& value : fact) {
        ElementId& name = names[unifier_.find(raw(value))];
        if (name == null_element) name = to_id<ElementId>(tripath_.element_bound++);
        value = name;
      }
    }
  }

  const TwoAtomQuery& query_;
  Unifier unifier_;
  Tripath tripath_;
  std::size_t next_copy_ = central_copies;
};

}  // namespace

ArmWord parse_arm_word(std::string_view letters) {
  ArmWord word;
  for (const char letter : letters) {
    if (letter != 'F' && letter != 'B') {
      throw InputError(fmt::format("'{}' is not a word of the letters F and B", letters));
    }
    word.push_back(static_cast<Step>(letter));
  }
  return word;
}

std::string to_text(const ArmWord& word) {
  std::string letters;
  for (const Step step : word) letters += static_cast<char>(step);
  return letters;
}

Tripath most_general_candidate(const TwoAtomQuery& query, CentreShape centre,
                               const ArmWords& arms) {
  const std::size_t steps = arms.from_d.size() + arms.from_e.size() + arms.from_f.size();
  return CandidateBuilder(query, centre, steps).build(arms);
}

void unify_centre(const TwoAtomQuery& query, CentreShape centre, Unifier& unifier) {
  const auto join = [&](std::size_t copy_of_b, std::size_t copy_of_a) {
    for (std::size_t i = 0; i < query.arity(); ++i) {
      unifier.unify(copy_of_b * query.variable_count + raw(query.b[i]),
                    copy_of_a * query.variable_count + raw(query.a[i]));
    }
  };
  join(0, 1);
  if (centre == CentreShape::triangle) {
    join(1, 2);
    join(2, 0);
  }
}

bool is_solution(const TwoAtomQuery& query, std::span<const ElementId> s,
                 std::span<const ElementId> t) {
  IdVector<VariableId, ElementId> valuation(query.variable_count, no_id<ElementId>);
  const auto bind = [&](VariableId variable, ElementId value) {
    if (valuation[variable] == no_id<ElementId>) valuation[variable] = value;
    return valuation[variable] == value;
  };
  for (std::size_t i = 0; i < query.arity(); ++i) {
    if (!bind(query.a[i], s[i]) || !bind(query.b[i], t[i])) return false;
  }
  return true;
}

}  // namespace certus
