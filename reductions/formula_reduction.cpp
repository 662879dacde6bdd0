#include "reductions/formula_reduction.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "reductions/gadgets/fork_reduction.hpp"
#include "reductions/gadgets/gadget_reduction.hpp"
#include "reductions/gadgets/path_gadget.hpp"
#include "reductions/gadgets/sjf_gadget.hpp"
#include "solver/base/assert.hpp"
#include "solver/base/stage.hpp"
#include "solver/sources/facts/cqa_writer.hpp"

namespace certus {
namespace {

bool needs_gadget(const Query& query, const Classification& classification) {
  return !query.is_boolean() || classification.part ||
         classification.query_class == QueryClass::fork_gadget;
}

void require_hard(const Classification& classification) {
  if (classification.complexity == Complexity::conp_complete) return;
  if (classification.complexity == Complexity::unknown) {
    throw InputError("the query is not known to be coNP-complete. " + classification.reason);
  }
  throw InputError(fmt::format(
      "the query is of class {}, which is in PTIME: no formula reduces to it, unless P = NP",
      to_text(classification.query_class)));
}

/// The first true literal of each clause.
IdVector<OccurrenceId, bool> picked_occurrences(const NormalForm& form,
                                                const TruthAssignment& assignment) {
  IdVector<OccurrenceId, bool> picked(form.cnf.clauses.items().size());
  for (const ClauseId clause : form.cnf.clauses.ids()) {
    for (const OccurrenceId occurrence : form.occurrences(clause)) {
      picked[occurrence] = assignment.holds(form.source_literal(form.literal(occurrence)));
      if (picked[occurrence]) break;
    }
  }
  return picked;
}

/// Finds the facts of a database by the texts of their values.
class FactFinder {
 public:
  explicit FactFinder(const Database& database)
      : database_(database),
        sorted_(database.blocks().facts().begin(), database.blocks().facts().end()) {
    std::ranges::sort(sorted_, [&](FactId left, FactId right) {
      return precedes(left, database_.relation_of(right), database_.values(right));
    });
  }

  std::optional<FactId> find(RelationId relation, std::span<const std::string_view> texts) {
    values_.clear();
    for (const std::string_view text : texts) {
      const auto element = database_.dictionary().find(text);
      if (!element) return std::nullopt;
      values_.push_back(*element);
    }
    const auto found = std::ranges::partition_point(
        sorted_, [&](FactId fact) { return precedes(fact, relation, values_); });
    const bool equal = found != sorted_.end() && database_.relation_of(*found) == relation &&
                       std::ranges::equal(database_.values(*found), values_);
    return equal ? std::optional(*found) : std::nullopt;
  }

 private:
  [[nodiscard]] bool precedes(FactId fact, RelationId relation,
                              std::span<const ElementId> values) const {
    const RelationId own = database_.relation_of(fact);
    if (own != relation) return own < relation;
    return std::ranges::lexicographical_compare(database_.values(fact), values);
  }

  const Database& database_;
  std::vector<FactId> sorted_;
  std::vector<ElementId> values_;
};

}  // namespace

Classification classify_hard_query(const Query& query, const Budget& budget, std::uint64_t effort) {
  Classification classification = classify(query, budget, Witness::find, effort);
  if (classification.complexity == Complexity::unknown) budget.check();
  require_hard(classification);
  return classification;
}

bool can_reduce(const Query& query, const Classification& classification) {
  if (classification.complexity != Complexity::conp_complete) return false;
  if (needs_gadget(query, classification)) return classification.gadget.has_value();
  return classification.query_class != QueryClass::fork_tripath || classification.tripath;
}

FormulaReduction::FormulaReduction(const Query& query, const Classification& classification,
                                   Cnf formula)
    : formula_(std::move(formula)) {
  require_hard(classification);
  Stage stage("normal form");
  const QueryClass query_class = classification.query_class;
  if (!can_reduce(query, classification)) {
    throw LimitReached(needs_gadget(query, classification)
                           ? "no gadget was found within the effort and the time"
                           : "no nice fork-tripath was found in time");
  }
  if (needs_gadget(query, classification)) {
    answer_ = classification.gadget->answer;
    normal_form_ = with_three_occurrences(formula_);
    emit_gadgets_ = std::bind_front(emit_gadget_reduction, *classification.gadget);
  } else if (query_class == QueryClass::fork_tripath) {
    normal_form_ = with_three_occurrences(formula_);
    emit_gadgets_ = std::bind_front(emit_fork_reduction,
                                    TripathGadget::from(classification.tripath->tripath).value());
  } else if (query_class == QueryClass::path_hard) {
    normal_form_ = tidied(formula_);
    emit_gadgets_ = std::bind_front(emit_path_reduction, path_gadget(query).value());
  } else {
    normal_form_ = with_monotone_clauses(formula_);
    emit_gadgets_ = std::bind_front(emit_sjf_reduction, query_class == QueryClass::sjf_hard
                                                            ? two_atom_gadget(query)
                                                            : strong_cycle_gadget(query).value());
  }
  CERTUS_ASSERT(answer_.empty() == query.is_boolean());
  stage.note("{} clauses, {} occurrences", normal_form_.cnf.clauses.size(),
             normal_form_.cnf.clauses.items().size());
}

void FormulaReduction::emit_repair(const TruthAssignment& assignment, const FactSink& sink) const {
  require_model(formula_, assignment);
  const auto picked = picked_occurrences(normal_form_, assignment);
  const auto is_kept = [&](const FactRole& role) -> bool {
    switch (role.kept) {
      case Kept::always: return true;
      case Kept::never: return false;
      case Kept::as_pick:
      case Kept::if_picked: return picked[role.occurrence];
      case Kept::unless_picked: return !picked[role.occurrence];
      case Kept::if_true: return assignment.holds(normal_form_.source_literal(role.literal));
    }
    return false;
  };
  emit_with_roles([&](RelationId relation, auto values, FactRole role) {
    if (is_kept(role)) sink(relation, values);
  });
}

TruthAssignment FormulaReduction::recover_assignment(const Database& repair) const {
  const Blocks& blocks = repair.blocks();
  for (const BlockId block : blocks.ids()) {
    if (blocks.facts(block).size() == 1) continue;
    throw InputError("not a repair: it keeps two facts of " + format_block(repair, block));
  }
  FactFinder finder(repair);
  IdVector<FactId, bool> in_reduction(repair.fact_count());
  IdVector<OccurrenceId, bool> picked(normal_form_.cnf.clauses.items().size());
  emit_with_roles([&](RelationId relation, auto values, FactRole role) {
    const auto fact = finder.find(relation, values);
    if (!fact) return;
    in_reduction[*fact] = true;
    if (role.kept == Kept::as_pick) picked[role.occurrence] = true;
  });
  for (const FactId fact : blocks.facts()) {
    if (in_reduction[fact]) continue;
    throw InputError(fmt::format("{} is not in the database of this query and formula",
                                 format_fact(repair, fact)));
  }

  // The clauses that tie variables together only keep the picks of the others consistent.
  TruthAssignment assignment(formula_.variable_count);
  for (const Literal pure : normal_form_.pure_literals) assignment.make_true(pure);
  for (const ClauseId clause : IdRange<ClauseId>(normal_form_.source_clause_count)) {
    for (const OccurrenceId occurrence : normal_form_.occurrences(clause)) {
      if (!picked[occurrence]) continue;
      assignment.make_true(normal_form_.source_literal(normal_form_.literal(occurrence)));
    }
  }
  if (const auto clause = first_false_clause(formula_, assignment)) {
    throw InputError(fmt::format("not a falsifying repair: its choices leave clause {} false",
                                 raw(*clause) + 1));
  }
  return assignment;
}

}  // namespace certus
