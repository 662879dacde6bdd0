#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "solver/dichotomy/classes/two_atom_query.hpp"
#include "solver/dichotomy/tripaths/tripath.hpp"
#include "solver/dichotomy/tripaths/unifier.hpp"

namespace certus {

/// A step from a block takes a fresh copy of q. Going forward (F) it puts A into the block and
/// arrives at B; going backward (B) it puts B there and arrives at A.
enum class Step : char { forward = 'F', backward = 'B' };

using ArmWord = std::vector<Step>;

/// Throws `InputError` on a letter other than F and B.
ArmWord parse_arm_word(std::string_view letters);
std::string to_text(const ArmWord& word);

/// The steps from the blocks of d, e and f to the first leaf, the root and the second leaf.
/// An empty word makes its central fact an end.
struct ArmWords {
  ArmWord from_d;
  ArmWord from_e;
  ArmWord from_f;
};

/// The most general database with a centre of this shape and these arms. It exists for every
/// query, whatever its class, and nothing is checked: it need not be a tripath.
Tripath most_general_candidate(const TwoAtomQuery& query, CentreShape centre, const ArmWords& arms);

/// Unifies copies of q into the most general centre. Variable v of copy i is the number
/// i * variable_count + v. Copy 0 is (d, e) and copy 1 is (e, f); a triangle also takes copy 2.
void unify_centre(const TwoAtomQuery& query, CentreShape centre, Unifier& unifier);

/// Whether q(st) holds for these two tuples of values.
bool is_solution(const TwoAtomQuery& query, std::span<const ElementId> s,
                 std::span<const ElementId> t);

}  // namespace certus
