#include "solver/sources/loader/all_tables.hpp"

#include <algorithm>
#include <set>

#include "solver/sources/names.hpp"

namespace certus {
namespace {

/// A lone file takes the name that the only key gives it, as it takes that of a query's only table.
std::vector<std::string> listed_names(SourceSet& sources, const ReadContext& context) {
  std::vector<std::string> names = sources.table_names(context);
  const std::vector<Schema::Key>& keys = context.options.schema.keys;
  if (!sources.is_one_file()) return names;
  return {keys.size() == 1 && !keys.front().table.empty() ? keys.front().table : names.front()};
}

}  // namespace

AllTables::AllTables(std::span<const std::string> operands, LoadOptions options,
                     const Budget& budget)
    : options_(std::move(options)),
      context_{options_, budget, warnings_},
      sources_(operands, context_),
      listed_(listed_names(sources_, context_)),
      catalogue_(sources_, listed_, context_) {
  // Several scans must agree on the rows' numbers.
  options_.keep_origins = true;
}

std::vector<std::string> AllTables::distinct_names(std::span<const std::string> candidates) {
  std::vector<std::string> distinct;
  std::set<std::string> seen;
  for (const std::string& name : candidates) {
    if (const auto found = catalogue_.find_table(name); found && seen.insert(found->name).second)
      distinct.push_back(name);
  }
  return distinct;
}

std::vector<std::string> AllTables::names() { return distinct_names(listed_); }

std::vector<std::string> AllTables::keyed_names() {
  // Without a declared key only facts can have one, and other tables need not be opened.
  const bool has_facts = !sources_.fact_files().empty();
  std::vector<std::string> candidates = listed_;
  std::erase_if(candidates, [&](const std::string& name) {
    return !has_facts && !options_.schema.key_names(name, catalogue_.is_lone(name));
  });
  std::vector<std::string> keyed = distinct_names(candidates);
  std::erase_if(keyed, [&](const std::string& name) { return table(name).is_trusted(); });
  return keyed;
}

std::vector<std::string> AllTables::warnings() const { return without_repetitions(warnings_); }

}  // namespace certus
