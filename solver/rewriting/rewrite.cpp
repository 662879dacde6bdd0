#include "solver/rewriting/rewrite.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/dichotomy/classes/attack_graph.hpp"
#include "solver/dichotomy/classify.hpp"
#include "solver/rewriting/elimination.hpp"
#include "solver/rewriting/selects.hpp"

namespace certus {
namespace {

/// The theorems that deny a rewriting are about joins on columns that may hold any values. A
/// condition, a computed column or a type of two values can make a query easier than its joins.
bool is_only_joins(const LoweredQuery& lowered) {
  const auto is_free = [](const Type& type) { return type.kind != TypeKind::boolean; };
  for (const RelationId relation : lowered.projections.ids()) {
    const Projection& projection = lowered.projections[relation];
    const Table& table = lowered.query.question->tables[TableId{raw(relation)}];
    const bool is_plain =
        projection.filters.empty() && std::ranges::all_of(table.columns, is_free, &Column::type) &&
        std::ranges::all_of(projection.values, [](const Projection::ComputedColumn& column) {
          return column.expression.op == Operator::column;
        });
    if (!is_plain) return false;
  }
  return !lowered.query.as_union;
}

std::string attack_cycle(const Query& part) {
  const Attack attack = worst_mutual_attack(attack_graph(part)).value();
  const auto name = [&](std::size_t atom) {
    return part.relations[part.atoms[atom].relation].name;
  };
  return fmt::format("the attack graph has the cycle {0} -> {1} -> {0}", name(attack.from),
                     name(attack.to));
}

/// Why no theorem allows a rewriting of a query that is only joins; empty if none says so.
std::string impossibility(const Query& query) {
  const Classification found = classify(query, Budget{}, Witness::skip);
  const bool is_beyond = found.complexity == Complexity::conp_complete ||
                         found.query_class == QueryClass::weak_attack_cycles ||
                         found.query_class == QueryClass::path_nl ||
                         found.query_class == QueryClass::path_ptime;
  return is_beyond ? found.reason : "";
}

Rewriting without_rewriting(const Statement& statement, const LoweredQuery& lowered,
                            std::span<const Query> parts) {
  const bool has_no_types =
      std::ranges::all_of(lowered.query.question->tables, [](const Table& table) {
        return std::ranges::all_of(table.columns, [](const Column& column) {
          return column.type.kind == TypeKind::text || column.type.kind == TypeKind::unknown;
        });
      });
  std::optional<Query> joins;
  if (statement.plain() && has_no_types) {
    joins = statement.plain();
  } else if (is_only_joins(lowered)) {
    joins = lowered.query;
    joins->question = nullptr;
  }
  const auto cyclic = std::ranges::find_if(parts, &Query::is_self_join_free);
  if (const std::string reason = joins ? impossibility(*joins) : ""; !reason.empty()) {
    return {.status = RewritingStatus::impossible,
            .reason = cyclic != parts.end()
                          ? fmt::format("No rewriting exists: {}.", attack_cycle(*cyclic))
                          : "No rewriting exists. " + reason};
  }
  if (cyclic == parts.end()) {
    return {.reason =
                "No rewriting is known: the query joins a table with itself, and is no "
                "first-order path."};
  }
  return {.reason = fmt::format("No rewriting is known: {}, though the rest of the query may make "
                                "it easier than these joins alone.",
                                attack_cycle(*cyclic))};
}

Rewriting assess(const Statement& statement, const LoweredQuery& lowered,
                 std::span<const Conjunction> conjunctions) {
  if (conjunctions.size() > 1) {
    return {.reason =
                "No rewriting is known: the query is a union, or has an OR across tables, and "
                "so can be certain where no part of it is."};
  }
  for (const Conjunction& conjunction : conjunctions) {
    if (!conjunction.is_determined_by_answer()) {
      return {.reason = "No rewriting is known: a condition or an output reads several tables."};
    }
    const std::vector<Query> parts = parts_without_rewriting(conjunction.query);
    if (!parts.empty()) return without_rewriting(statement, lowered, parts);
  }
  return {.status = RewritingStatus::found};
}

std::string caveat(const Question& question) {
  const bool is_untyped = std::ranges::any_of(question.tables, &Table::is_open);
  if (!is_untyped || question.language == Language::atoms) return "";
  return "\nNo schema gave the types: arithmetic and the order of texts are the engine's own.";
}

}  // namespace

std::string_view to_text(RewritingStatus status) {
  return status == RewritingStatus::found        ? "found"
         : status == RewritingStatus::impossible ? "impossible"
                                                 : "unknown";
}

Rewriting rewrite(const Statement& statement, const Schema& schema, SqlDialect dialect,
                  bool want_bounds) {
  const Question question = statement.bind(schema);
  if (question.language == Language::sql) require_some_key(question);
  if (question.has_aggregates()) {
    if (want_bounds) throw InputError("--bounds does not take aggregates; 'certus solve' does");
    return {.reason = "No rewriting is known here for the ranges of aggregates."};
  }
  const LoweredQuery lowered = lower(question);
  const std::vector<Conjunction> conjunctions = conjunctions_of(lowered);
  const auto write = [&](std::string_view what, const auto& make_select, bool is_ordered) {
    StatementSql sql(question, schema, dialect);
    std::vector<SelectText> selects;
    selects.reserve(conjunctions.size());
    for (const Conjunction& conjunction : conjunctions)
      selects.push_back(make_select(conjunction, sql));
    return sql.finish(fmt::format("{}, for {}.{}", what, engine_name(dialect), caveat(question)),
                      selects, is_ordered);
  };
  Rewriting result = assess(statement, lowered, conjunctions);
  if (result.status == RewritingStatus::found) {
    result.sql =
        write("The answers that hold whichever row of each key is right", certain_select, true);
  }
  if (want_bounds) {
    result.bounds = {
        write("Lower bound: answers that are certain", certain_select, false),
        write("Upper bound: the answers that hold in some repair", possible_select, false)};
  }
  return result;
}

}  // namespace certus
