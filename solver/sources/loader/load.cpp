#include "solver/sources/loader/load.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "solver/files/charset.hpp"
#include "solver/files/folding.hpp"
#include "solver/files/text_file.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/sources/facts/cqa_reader.hpp"
#include "solver/sources/sqlite/sqlite_reader.hpp"
#include "solver/sources/tables/table_reader.hpp"
#include "solver/sources/values/fold_values.hpp"
#include "solver/sources/values/value_warnings.hpp"

namespace certus {
namespace {

TextFormat infer_format(const Operand& source, std::string_view text) {
  const std::string extension = file_extension(source.path);
  if (extension == ".cqa" || extension == ".lp" || extension == ".dl" || extension == ".asp") {
    return TextFormat::facts;
  }
  if (extension == ".csv" || extension == ".tsv" || source.relation) return TextFormat::table;
  return looks_like_facts(text) ? TextFormat::facts : TextFormat::table;
}

/// Opens all sources first, because any of them may hold the query.
class Loader {
 public:
  Loader(const LoadOptions& options, const Budget& budget) : options_(options), budget_(budget) {}

  void open(const Operand& source) {
    if (source.path == "-" && std::exchange(has_standard_input_, true)) {
      throw InputError("standard input can be read only once");
    }
    if (is_sqlite_file(source.path)) return databases_.push_back({source});
    open(source, read_bytes(source.path, budget_));
  }

  void open(const Operand& source, Bytes bytes) {
    if (has_sqlite_header(bytes.view())) return databases_.push_back({source, std::move(bytes)});
    const std::string name = display_name(source.path);
    DecodedText text = decode_text(std::move(bytes), name, options_.charset);
    if (text.warning) warnings_.push_back(*text.warning);
    const auto format =
        options_.format ? *options_.format : infer_format(source, text.bytes.view());
    if (format == TextFormat::table) return tables_.push_back({source, std::move(text.bytes)});
    if (source.relation) {
      throw InputError(name, 0, "facts name their own relations; RELATION=PATH is for tables");
    }
    fact_files_.emplace_back(std::move(text.bytes), name);
  }

  Instance load(const QueryChoice& choice) && {
    Query query = choose_query(choice);
    const bool all_generated = tables_.empty() && databases_.empty() &&
                               std::ranges::all_of(fact_files_, &FactFile::is_generated);
    const std::optional<std::string> shorthand = shorthand_warning(query);
    Intake intake{.query = query, .options = options_, .budget = budget_};
    intake.warnings = std::move(warnings_);
    try {
      read_sources(intake);
    } catch (const InputError& error) {
      if (!shorthand || choice.given) throw;
      throw InputError(fmt::format("{}\nin the query, {}", error.what(), *shorthand));
    }
    if (shorthand && !choice.given) intake.warnings.push_back(*shorthand);

    InternedRows data = intern_batches(std::move(intake.batches), query.relations.size(), budget_);
    fold_values(query, data, options_, budget_);
    // In a generated instance, look-alike values are meant to differ.
    if (!all_generated) {
      for (std::string& warning : value_warnings(query, data, budget_)) {
        intake.warnings.push_back(std::move(warning));
      }
    }
    budget_.check();
    Database database(query.relations, std::move(data.dictionary), std::move(data.rows));
    return {std::move(query), std::move(database), std::move(intake.warnings)};
  }

 private:
  struct Opened {
    Operand source;
    std::optional<Bytes> bytes;
  };

  [[nodiscard]] Query choose_query(const QueryChoice& choice) const {
    if (choice.given) return *choice.given;
    const FactFile* holder = nullptr;
    for (const FactFile& file : fact_files_) {
      if (!file.query()) continue;
      if (holder != nullptr && holder->query() != file.query()) {
        throw InputError(fmt::format("{} and {} hold different queries; choose one with --query",
                                     holder->name(), file.name()));
      }
      holder = &file;
    }
    if (holder != nullptr) return *holder->query();
    if (choice.fallback) return *choice.fallback;
    throw InputError("there is no query: give one with --query, or in a .cqa file as q() :- ...");
  }

  void read_sources(Intake& intake) {
    for (const FactFile& file : std::exchange(fact_files_, {})) file.read_facts(intake);
    for (Opened& database : databases_)
      read_sqlite(database.source, std::move(database.bytes), intake);
    for (Opened& table : tables_) {
      if (const auto relation = relation_of(table.source, intake)) {
        check_column_order(*relation, table.source,
                           read_table(*table.bytes, table.source.path, *relation, intake), intake);
      }
      table.bytes.reset();
    }
    for (const RelationId relation : intake.query.relations.ids()) {
      if (!intake.supplied[relation]) refuse_missing(intake.query.relations[relation], intake);
    }
  }

  std::optional<RelationId> relation_of(const Operand& table, Intake& intake) const {
    std::vector<std::string> names;
    for (const Signature& signature : intake.query.relations) names.push_back(signature.name);
    const std::string name = table.relation.value_or(file_stem(table.path));
    intake.found.insert(name);
    if (const auto matches = match_name(name, names); matches.size() == 1) {
      return to_id<RelationId>(matches[0]);
    }
    const bool is_only_candidate =
        names.size() == 1 && tables_.size() == 1 && !intake.supplied.front();
    if (!table.relation && is_only_candidate) return RelationId{0};
    intake.warnings.push_back(fmt::format(
        "{} is not used, because the query has no relation {}; RELATION=PATH assigns a table",
        display_name(table.path), excerpt(name)));
    return std::nullopt;
  }

  void check_column_order(RelationId relation, const Operand& table, std::vector<std::string> names,
                          Intake& intake) {
    for (std::string& name : names) name = fold_text(name, full_folding);
    const auto& earlier = column_names_.emplace(relation, names).first->second;
    if (names.empty() || earlier.empty() || names == earlier) return;
    intake.warnings.push_back(
        fmt::format("{} has the columns {}, but an earlier table of {} has {}; they are matched by "
                    "position",
                    display_name(table.path), list_names(names),
                    intake.query.relations[relation].name, list_names(earlier)));
  }

  [[noreturn]] void refuse_missing(const Signature& signature, const Intake& intake) const {
    const std::vector<std::string> found(intake.found.begin(), intake.found.end());
    const std::string remedy =
        tables_.empty() && databases_.empty()
            ? fmt::format("in a .cqa file, '#defined {}/{}.' declares an empty one",
                          quote_unless_word(signature.name), signature.arity)
            : fmt::format("{}=PATH assigns a table to it", signature.name);
    throw InputError(fmt::format("the data has no relation {}; it has {}; {}", signature.name,
                                 found.empty() ? "none" : list_names(found), remedy));
  }

  const LoadOptions& options_;
  const Budget& budget_;
  std::vector<FactFile> fact_files_;
  std::vector<Opened> databases_;
  std::vector<Opened> tables_;
  std::map<RelationId, std::vector<std::string>> column_names_;
  std::vector<std::string> warnings_;
  bool has_standard_input_ = false;
};

}  // namespace

Instance load_instance(const QueryChoice& query, std::span<const std::string> sources,
                       const LoadOptions& options, const Budget& budget) {
  if (sources.empty()) throw InputError("no data is given: name a file, or - for standard input");
  Loader loader(options, budget);
  for (const std::string& source : sources) loader.open(parse_operand(source));
  return std::move(loader).load(query);
}

Instance load_bytes(const QueryChoice& query, const std::string& name, std::string_view bytes,
                    const LoadOptions& options, const Budget& budget) {
  Loader loader(options, budget);
  loader.open({.path = name}, Bytes(bytes));
  return std::move(loader).load(query);
}

Instance parse_instance(std::string_view text, const QueryChoice& query) {
  return load_bytes(query, "text", text, {.format = TextFormat::facts});
}

}  // namespace certus
