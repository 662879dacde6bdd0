#include "reductions/instance_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <filesystem>
#include <set>

#include "solver/base/budget.hpp"
#include "solver/files/atomic_file.hpp"
#include "solver/formats/csv_writer.hpp"
#include "solver/model/question.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/query/lowering/plain_branches.hpp"
#include "solver/sources/facts/cqa_writer.hpp"

namespace certus {
namespace {

/// The names that the query gives to the columns, or else its variables, or else c1, c2 and so on.
std::vector<std::string> csv_header(const Query& query, RelationId relation) {
  const Signature& signature = query.relations[relation];
  std::vector<std::string> by_column;
  for (const ColumnRef& column : signature.columns) {
    if (const auto* name = std::get_if<std::string>(&column)) by_column.push_back(*name);
  }
  if (by_column.size() == signature.arity) return by_column;

  std::vector<std::string> names(signature.arity, "_");
  const auto atom = std::ranges::find(query.atoms, relation, &Atom::relation);
  for (std::size_t i = 0; i < names.size() && atom != query.atoms.end(); ++i) {
    if (const auto* variable = std::get_if<VariableId>(&atom->terms[i]))
      names[i] = query.variables[*variable];
  }
  const std::set<std::string> distinct(names.begin(), names.end());
  if (distinct.size() < names.size() || distinct.contains("_")) {
    for (std::size_t i = 0; i < names.size(); ++i) names[i] = fmt::format("c{}", i + 1);
  }
  return names;
}

void make_instance_folder(const std::string& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) throw InputError(path, 0, "cannot make this folder: " + error.message());
}

}  // namespace

std::vector<std::string> InstanceTarget::files(const Query& query) const {
  if (format == InstanceFormat::cqa) return {path};
  for (const Signature& relation : query.relations) {
    if (relation.arity > 0) continue;
    throw InputError(fmt::format("CSV cannot hold {}, which has no columns", relation.name));
  }
  if (format == InstanceFormat::csv_file) {
    if (query.relations.size() == 1) return {path};
    throw InputError("one CSV file holds one relation; give -o a folder, with a / at its end");
  }
  const std::filesystem::path folder(path);
  std::vector<std::string> paths;
  for (const Signature& relation : query.relations) {
    if (!is_word(relation.name)) {
      throw InputError(fmt::format("the relation {} cannot name a file", excerpt(relation.name)));
    }
    paths.push_back(folder / (relation.name + ".csv"));
  }
  paths.push_back(folder / "query.cqa");
  return paths;
}

std::uint64_t write_instance(const InstanceTarget& target, const Query& query,
                             std::span<const std::string> comments,
                             const std::function<void(const FactSink&)>& emit) {
  const std::vector<std::string> paths = target.files(query);
  if (target.format == InstanceFormat::csv_folder) make_instance_folder(target.path);
  std::deque<AtomicFile> files;
  for (const std::string& path : paths) files.emplace_back(path);

  std::optional<CqaWriter> cqa;
  if (target.format != InstanceFormat::csv_file)
    cqa.emplace(files.back().stream(), query, comments);
  IdVector<RelationId, CsvWriter> tables;
  if (target.format != InstanceFormat::cqa) {
    for (const RelationId relation : query.relations.ids()) {
      tables.emplace_back(files[raw(relation)].stream(), CsvCells::raw)
          .row(csv_header(query, relation));
    }
  }

  std::uint64_t count = 0;
  emit([&](RelationId relation, std::span<const std::string_view> values) {
    if (stop_requested()) throw LimitReached("interrupted");
    ++count;
    if (tables.empty()) {
      cqa->fact(relation, values);
    } else {
      tables[relation].row(values);
    }
  });
  for (AtomicFile& file : files) file.commit();
  return count;
}

InstanceQuery instance_query(const Query& query) {
  const std::optional<std::vector<Query>> branches = plain_branches(query);
  if (!branches)
    throw InputError("a formula reduces only to a query whose conditions are all equalities");
  const Query& first = branches->front();
  if (branches->size() == 1) return {first, first};
  Question rules{.language = Language::atoms};
  for (const Query& branch : *branches) {
    rules.text +=
        fmt::format("{}{}{}", rules.text.empty() ? "" : ". ", branch.is_boolean() ? "q() :- " : "",
                    format_query(bound_by_position(branch)));
  }
  return {query,
          {.relations = first.relations,
           .head = first.head,
           .question = std::make_shared<const Question>(std::move(rules))}};
}

Query bound_by_position(Query query) {
  for (Signature& relation : query.relations) relation.columns.clear();
  return query;
}

}  // namespace certus
