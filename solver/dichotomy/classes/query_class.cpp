#include "solver/dichotomy/classes/query_class.hpp"

#include <algorithm>

namespace certus {
namespace {

struct ClassEntry {
  QueryClass query_class;
  std::string_view name;
  Complexity complexity;
};

constexpr auto class_entries = std::to_array<ClassEntry>({
    {QueryClass::trivial, "trivial", Complexity::ptime},
    {QueryClass::cert2, "cert2", Complexity::ptime},
    {QueryClass::sjf_hard, "sjf-hard", Complexity::conp_complete},
    {QueryClass::no_tripath, "no-tripath", Complexity::ptime},
    {QueryClass::triangle_only, "triangle-only", Complexity::ptime},
    {QueryClass::fork_tripath, "fork-tripath", Complexity::conp_complete},
    {QueryClass::unknown, "unknown", Complexity::unknown},
    {QueryClass::acyclic_attacks, "acyclic-attacks", Complexity::ptime},
    {QueryClass::weak_attack_cycles, "weak-attack-cycles", Complexity::ptime},
    {QueryClass::strong_attack_cycle, "strong-attack-cycle", Complexity::conp_complete},
    {QueryClass::path_fo, "path-fo", Complexity::ptime},
    {QueryClass::path_nl, "path-nl", Complexity::ptime},
    {QueryClass::path_ptime, "path-ptime", Complexity::ptime},
    {QueryClass::path_hard, "path-hard", Complexity::conp_complete},
    {QueryClass::fork_gadget, "fork-gadget", Complexity::conp_complete},
});

const ClassEntry& entry_of(QueryClass query_class) {
  return *std::ranges::find(class_entries, query_class, &ClassEntry::query_class);
}

}  // namespace

std::string_view to_text(Complexity complexity) {
  if (complexity == Complexity::unknown) return "unknown";
  return complexity == Complexity::ptime ? "ptime" : "conp-complete";
}

std::string_view to_text(QueryClass query_class) { return entry_of(query_class).name; }

std::optional<Complexity> complexity_from_text(std::string_view text) {
  for (const auto known : {Complexity::ptime, Complexity::conp_complete, Complexity::unknown}) {
    if (to_text(known) == text) return known;
  }
  return std::nullopt;
}

std::optional<QueryClass> query_class_from_text(std::string_view text) {
  for (const ClassEntry& entry : class_entries) {
    if (entry.name == text) return entry.query_class;
  }
  return std::nullopt;
}

Complexity complexity_of(QueryClass query_class) { return entry_of(query_class).complexity; }

}  // namespace certus
