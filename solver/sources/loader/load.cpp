#include "solver/sources/loader/load.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "solver/base/parallel.hpp"
#include "solver/base/stage.hpp"
#include "solver/model/grouping.hpp"
#include "solver/sources/facts/cqa_reader.hpp"
#include "solver/sources/loader/plain_rows.hpp"
#include "solver/sources/loader/typed_rows.hpp"
#include "solver/sources/names.hpp"
#include "solver/sources/projection/element_numbering.hpp"
#include "solver/sources/values/fold_values.hpp"
#include "solver/sources/values/value_warnings.hpp"

namespace certus {
namespace {

/// The positions that hold a column of text as it is.
TextColumns text_columns(const LoweredQuery& lowered) {
  TextColumns all;
  for (const RelationId relation : lowered.projections.ids()) {
    const Projection& projection = lowered.projections[relation];
    const Table& table = lowered.query.question->tables[TableId{raw(relation)}];
    std::vector<std::optional<ColumnRef>> positions;
    const auto add = [&](std::size_t column) {
      positions.emplace_back();
      if (table.columns[column].type.kind != TypeKind::text) return;
      positions.back() = table.signature ? column_at(*table.signature, column)
                                         : ColumnRef(table.columns[column].name);
    };
    for (const std::size_t column : projection.key) add(column);
    positions.resize(positions.size() + projection.filters.size());
    for (const Projection::ComputedColumn& value : projection.values) {
      if (value.expression.op == Operator::column) {
        add(value.expression.index);
      } else {
        positions.emplace_back();
      }
    }
    all.add(std::move(positions));
  }
  return all;
}

class Loader {
 public:
  Loader(const LoadOptions& options, const Budget& budget) : context_{options, budget, warnings_} {}

  /// All sources are opened first, because any of them may hold the query.
  template <class... Operands>
  Instance load(const QueryChoice& choice, Operands&&... operands) && {
    sources_ = std::make_shared<SourceSet>(std::forward<Operands>(operands)..., context_);
    const Statement statement = choose_query(choice);
    // Whoever gave the query has seen its warnings.
    const std::vector<std::string> doubts =
        choice.given ? std::vector<std::string>() : statement.warnings();
    try {
      Instance instance = load_statement(statement);
      warnings_.insert(warnings_.end(), doubts.begin(), doubts.end());
      instance.warnings = without_repetitions(warnings_);
      return instance;
    } catch (const InputError& error) {
      if (doubts.empty()) throw;
      throw InputError(fmt::format("{}\nin the query, {}", error.what(), doubts.front()));
    }
  }

 private:
  [[nodiscard]] Statement choose_query(const QueryChoice& choice) const {
    if (choice.given) return *choice.given;
    const FactFile* holder = nullptr;
    for (const FactFile* file : sources_->fact_files()) {
      if (!file->query()) continue;
      if (holder != nullptr && holder->query()->text() != file->query()->text()) {
        throw InputError(fmt::format("{} and {} hold different queries; choose one with --query",
                                     holder->name(), file->name()));
      }
      holder = file;
    }
    if (holder != nullptr) return *holder->query();
    if (choice.fallback) return *choice.fallback;
    throw InputError("there is no query: give one with --query, or in a .cqa file as q() :- ...");
  }

  Instance load_statement(const Statement& statement) {
    // In a generated instance, look-alike values are meant to differ.
    checks_values_ = !sources_->has_only_facts() ||
                     !std::ranges::all_of(sources_->fact_files(), &FactFile::is_generated);
    DataCatalogue catalogue(*sources_, statement.table_names(), context_);
    return catalogue.until_settled([&] {
      if (!statement.needs_binding(catalogue))
        return load_plain(statement.plain().value(), catalogue);
      Question question = bind(statement, catalogue);
      if (statement.language() == Language::atoms) warn(sources_->unused_file_warnings(context_));
      return load_question(std::move(question), catalogue, false);
    });
  }

  void warn(std::vector<std::string> found) {
    for (std::string& warning : found) warnings_.push_back(std::move(warning));
  }

  Question bind(const Statement& statement, DataCatalogue& catalogue) const {
    Question question;
    try {
      question = statement.bind(catalogue);
    } catch (const InputError&) {
      // A type that was guessed from the first rows may be to blame.
      if (catalogue.verify_guesses()) throw GuessRefuted();
      throw;
    }
    catalogue.check_declarations();
    if (question.language == Language::sql) require_some_key(question);
    fold_constants(question, context_.options.folding);
    return question;
  }

  Instance load_plain(Query query, DataCatalogue& catalogue) {
    PlainRows rows = read_plain_rows(query, *sources_, catalogue, context_);
    catalogue.check_declarations();
    warn(sources_->unused_file_warnings(context_));
    // Texts that are held in memory can go before the peak.
    if (!context_.options.keep_origins) sources_.reset();
    InternedRows data;
    {
      Stage stage("number values");
      data = number_elements(std::move(rows.stored), context_.budget);
      fold_values(query, data, context_.options, context_.budget);
      stage.note("{} distinct", data.dictionary->size() - 1);
    }
    TextColumns columns;
    for (const Signature& signature : query.relations) {
      columns.emplace_back();
      for (std::size_t i = 0; i < signature.arity; ++i)
        columns.back().emplace_back(column_at(signature, i));
    }
    return assemble(std::move(query), std::move(data), rows.sources,
                    checks_values_ ? &columns : nullptr);
  }

  Instance load_question(Question question, DataCatalogue& catalogue, bool is_probe) {
    LoweredQuery lowered = lower(std::move(question));
    TypedRows rows = read_typed_rows(lowered, catalogue, context_);
    std::vector<Instance> probes;
    if (rows.has_failed && !is_probe) {
      for (Question& probe : error_questions(*lowered.query.question)) {
        probes.push_back(load_question(std::move(probe), catalogue, true));
      }
    }
    const TextColumns columns = text_columns(lowered);
    Instance instance = assemble(std::move(lowered.query), std::move(rows.data), rows.sources,
                                 checks_values_ && !is_probe ? &columns : nullptr);
    instance.error_probes = std::move(probes);
    return instance;
  }

  Instance assemble(Query query, InternedRows data,
                    const IdVector<RelationId, RelationSource>& sources,
                    const TextColumns* checked) {
    if (checked != nullptr) {
      const Stage stage("check values");
      warn(value_warnings(query, *checked, data, context_.budget));
    }
    context_.budget.check();
    Stage stage("group into blocks");
    const bool counts_rows = query.question && query.question->has_aggregates();
    const bool follows_rows = counts_rows || context_.options.keep_origins;
    const bool ids_follow_rows = !query.question && data.dictionary->integer_count() == 0;
    IdVector<RelationId, std::vector<std::uint32_t>> facts_of_rows(sources.size());
    IdVector<RelationId, std::vector<std::uint32_t>> block_sizes(sources.size());
    parallel_for_if(is_large(data.rows), sources.size(), [&](std::size_t i) {
      const auto relation = to_id<RelationId>(i);
      block_sizes[relation] =
          group_into_blocks(data.rows[relation], query.relations[relation], data.dictionary->size(),
                            {.founding_rows = sources[relation].passing_count,
                             .ids_follow_rows = ids_follow_rows,
                             .facts_of_rows = follows_rows ? &facts_of_rows[relation] : nullptr});
    });
    Database database(query.relations, std::move(data.dictionary), std::move(data.rows),
                      block_sizes);
    stage.note("{} facts, {} blocks", database.fact_count(), database.blocks().block_count());
    if (checked != nullptr)
      warn(spelling_conflict_warnings(query, *checked, database, context_.budget));

    Instance instance{std::move(query), std::move(database), {}};
    if (counts_rows) instance.row_counts = count_rows(instance.database, facts_of_rows);
    if (context_.options.keep_origins) {
      instance.origins =
          make_origins(instance.database, sources, facts_of_rows, sources_, context_.options);
    }
    return instance;
  }

  static IdVector<FactId, std::uint32_t> count_rows(
      const Database& database,
      const IdVector<RelationId, std::vector<std::uint32_t>>& facts_of_rows) {
    IdVector<FactId, std::uint32_t> counts(database.fact_count());
    for (const RelationId relation : facts_of_rows.ids()) {
      const IdRange<FactId> facts = database.facts(relation);
      for (const std::uint32_t fact : facts_of_rows[relation]) {
        if (fact < facts.size()) ++counts[facts[fact]];
      }
    }
    return counts;
  }

  std::vector<std::string> warnings_;
  ReadContext context_;
  std::shared_ptr<SourceSet> sources_;
  bool checks_values_ = true;
};

}  // namespace

Instance load_instance(const QueryChoice& query, std::span<const std::string> sources,
                       const LoadOptions& options, const Budget& budget) {
  return Loader(options, budget).load(query, sources);
}

Instance load_bytes(const QueryChoice& query, const std::string& name, std::string_view bytes,
                    const LoadOptions& options, const Budget& budget) {
  return Loader(options, budget).load(query, name, Bytes(bytes));
}

Instance parse_instance(std::string_view text, const QueryChoice& query) {
  return load_bytes(query, "text", text, {.format = TextFormat::facts});
}

}  // namespace certus
