#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace certus {

/// The data complexity of certain(q).
enum class Complexity { ptime, conp_complete, unknown };

enum class QueryClass {
  // The paper's: two atoms over one relation.
  trivial,
  cert2,
  sjf_hard,
  no_tripath,
  triangle_only,
  fork_tripath,
  /// No theorem covers the query, or a limit was reached.
  unknown,
  // Self-join-free queries, by their attack graph.
  acyclic_attacks,
  weak_attack_cycles,
  strong_attack_cycle,
  // Path queries, by the conditions on their word.
  path_fo,
  path_nl,
  path_ptime,
  path_hard,
  /// Of none of those families, and hard by a gadget.
  fork_gadget,
};

/// The classes of the paper, in the order of the enum.
inline constexpr std::array two_atom_classes{QueryClass::trivial,       QueryClass::cert2,
                                             QueryClass::sjf_hard,      QueryClass::no_tripath,
                                             QueryClass::triangle_only, QueryClass::fork_tripath};

/// "ptime", "conp-complete" or "unknown".
std::string_view to_text(Complexity complexity);
/// The name with hyphens: "sjf-hard".
std::string_view to_text(QueryClass query_class);
std::optional<Complexity> complexity_from_text(std::string_view text);
std::optional<QueryClass> query_class_from_text(std::string_view text);

Complexity complexity_of(QueryClass query_class);

}  // namespace certus
