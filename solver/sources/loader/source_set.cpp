#include "solver/sources/loader/source_set.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "solver/files/operand.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/sources/facts/fact_source.hpp"
#include "solver/sources/kinds/kinds.hpp"
#include "solver/sources/names.hpp"

namespace certus {
namespace {

const FactSource* as_facts(const Source& source) {
  return dynamic_cast<const FactSource*>(&source);
}

}  // namespace

SourceSet::SourceSet(std::span<const std::string> operands, const ReadContext& context) {
  if (operands.empty()) throw InputError("no data is given: name a file, or - for standard input");
  bool has_standard_input = false;
  for (const std::string& text : operands) {
    const Operand operand = parse_operand(text);
    if (operand.path == "-" && std::exchange(has_standard_input, true)) {
      throw InputError("standard input can be read only once");
    }
    for (auto& source : open_sources(operand, context))
      entries_.push_back({std::move(source), operand.relation});
  }
}

SourceSet::SourceSet(const std::string& name, Bytes contents, const ReadContext& context) {
  entries_.push_back({open_source({.path = name}, std::move(contents), context)});
}

std::vector<const FactFile*> SourceSet::fact_files() const {
  std::vector<const FactFile*> files;
  for (const Entry& entry : entries_) {
    if (const FactSource* facts = as_facts(*entry.source)) files.push_back(&facts->file());
  }
  return files;
}

bool SourceSet::is_passed_over(const Entry& entry) const {
  return read_facts_ && as_facts(*entry.source) != nullptr;
}

const std::vector<std::string>& SourceSet::names_in(Entry& entry, const ReadContext& context) {
  if (!entry.names) entry.names = entry.source->table_names(context);
  return *entry.names;
}

std::optional<std::string> SourceSet::match(Entry& entry, const std::string& name,
                                            bool yields_to_exact,
                                            const ReadContext& context) const {
  const auto is_for_another = [&](const std::string& own) {
    return yields_to_exact && own != name && std::ranges::count(expected_, own) > 0;
  };
  if (entry.relation &&
      (match_name(name, {&*entry.relation, 1}).empty() || is_for_another(*entry.relation))) {
    return std::nullopt;
  }
  const std::vector<std::string>& names = names_in(entry, context);
  const std::vector<std::size_t> matches = match_name(name, names);
  const bool is_one_table = entry.source->is_named_by_file();
  if (matches.size() == 1 || (is_one_table && !matches.empty())) {
    const std::string& own = names[matches.front()];
    const bool has_many_names = is_one_table || as_facts(*entry.source) != nullptr;
    if (!entry.relation && has_many_names && is_for_another(own)) return std::nullopt;
    return own;
  }
  if (!entry.relation) return std::nullopt;
  if (is_one_table || names.size() == 1) return names.front();
  throw InputError(
      entry.source->place(), 0,
      fmt::format("it is not clear which table is {}; in the query, use one of the names {}", name,
                  list_names(names)));
}

FoundTable SourceSet::open(Entry& entry, const std::string& name, const TableHint& hint,
                           const ReadContext& context) {
  if (!entry.tables.contains(name)) {
    std::shared_ptr<SourceTable> opened = entry.source->open_table(name, hint, context);
    for (const auto& other : entry.tables) {
      // The relations of a file of facts all have its place.
      if (as_facts(*entry.source) == nullptr && other.second->place() == opened->place())
        opened = other.second;
    }
    entry.tables[name] = std::move(opened);
  }
  return {entry.tables[name].get(), entry.relation.value_or(name),
          entry.source->is_named_by_file()};
}

std::vector<FoundTable> SourceSet::find(const std::string& name, const TableHint& hint,
                                        const ReadContext& context) {
  std::vector<Entry*> entries;
  for (Entry& entry : entries_) {
    if (!is_passed_over(entry)) entries.push_back(&entry);
  }
  const auto rank = [](const Entry* entry) {
    return as_facts(*entry->source) != nullptr ? 0 : entry->source->is_named_by_file() ? 2 : 1;
  };
  std::ranges::stable_sort(entries, {}, rank);

  std::vector<FoundTable> parts;
  const auto collect = [&](const std::string& wanted, bool yields_to_exact) {
    for (Entry* entry : entries) {
      if (const auto own = match(*entry, wanted, yields_to_exact, context))
        parts.push_back(open(*entry, *own, hint, context));
    }
    return !parts.empty();
  };
  if (collect(name, true) || (read_facts_ && read_facts_->contains(name)) || collect(name, false))
    return parts;
  // A file has no schema in its name.
  if (name.starts_with("public.") && collect(name.substr(name.find('.') + 1), false)) return parts;

  const auto is_file = [&](const Entry* entry) { return rank(entry) == 2; };
  if (expected_.size() == 1 && std::ranges::count_if(entries, is_file) == 1 &&
      !entries.back()->relation) {
    Entry& lone = *entries.back();
    parts.push_back(open(lone, names_in(lone, context).front(), hint, context));
    parts.back().name = name;
  }
  return parts;
}

std::vector<std::string> SourceSet::table_names(const ReadContext& context) {
  std::set<std::string> seen = read_facts_.value_or(std::set<std::string>());
  std::vector<std::string> all(seen.begin(), seen.end());
  for (Entry& entry : entries_) {
    if (is_passed_over(entry)) continue;
    for (const std::string& own : names_in(entry, context)) {
      const std::string& name = entry.relation ? *entry.relation : own;
      if (seen.insert(name).second) all.push_back(name);
    }
  }
  return all;
}

std::vector<std::string> SourceSet::unused_file_warnings(const ReadContext& context) {
  std::vector<std::string> warnings;
  for (Entry& entry : entries_) {
    if (!entry.source->is_named_by_file() || !entry.tables.empty()) continue;
    warnings.push_back(fmt::format(
        "{} is not used, because the query has no relation {}; RELATION=PATH assigns a table",
        entry.source->place(), excerpt(entry.relation.value_or(names_in(entry, context).front()))));
  }
  return warnings;
}

}  // namespace certus
