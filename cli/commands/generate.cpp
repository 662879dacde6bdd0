#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/classifying/declared_query.hpp"
#include "cli/classifying/effort_option.hpp"
#include "cli/data_options.hpp"
#include "cli/generating/dirty.hpp"
#include "cli/instance_output.hpp"
#include "cli/query_argument.hpp"
#include "reductions/families/family.hpp"
#include "solver/files/atomic_file.hpp"
#include "solver/formats/dimacs.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus::cli::generate_command {
namespace {

std::optional<Answer> wanted_answer(const Arguments& arguments) {
  const auto text = arguments.text("answer");
  if (!text) return std::nullopt;
  for (const Answer answer : {Answer::certain, Answer::not_certain}) {
    if (*text == to_text(answer)) return answer;
  }
  throw InputError("--answer takes certain or not-certain, not " + excerpt(*text));
}

FamilyRequest read_request(const Arguments& arguments) {
  if (arguments.operands().size() != 1) {
    throw InputError("name one family; 'certus generate --help' lists them");
  }
  for (const Option& option : with_reading_options({})) {
    const bool describes_query =
        arguments.has("query") &&
        std::ranges::count(schema_options(), option.names, &Option::names) > 0;
    if (!arguments.has(option.names) || describes_query) continue;
    throw InputError("--" + option.names + " applies only to dirty");
  }
  const auto size = arguments.integer("size");
  if (!size) throw InputError("the option --size is required");
  const std::optional<Statement> statement = given_statement(arguments);
  constexpr std::uint64_t most = 1'000'000'000;
  return {.family = arguments.operands().front(),
          .query = statement ? std::optional(declared_query(*statement, arguments)) : std::nullopt,
          .size = *size,
          .seed = arguments.integer("seed").value_or(1),
          .formula = arguments.text("formula"),
          .answer = wanted_answer(arguments),
          .domain = arguments.integer("domain", 1, most),
          .block_size = arguments.integer("block-size", 2, most),
          .conflicting_rows = arguments.real("conflicting-rows", 0, 1),
          .conflicting_keys = arguments.real("conflicting-keys", 0, 1),
          .budget = classifier_budget(arguments),
          .effort = arguments.integer("effort")};
}

/// The command leaves out the output's name, so that the bytes do not depend on it.
std::vector<std::string> comments_for(const Arguments& arguments, const FamilyRequest& request,
                                      const GeneratedInstance& instance) {
  std::vector<std::string> words{"generate", request.family,
                                 "-q",       format_query(instance.query),
                                 "--size",   std::to_string(request.size),
                                 "--seed",   std::to_string(request.seed)};
  for (const std::string name : {"formula", "answer", "domain", "block-size", "conflicting-rows",
                                 "conflicting-keys", "effort", "key", "type", "schema"}) {
    for (const std::string& value : arguments.texts(name))
      words.insert(words.end(), {"--" + name, value});
  }
  std::vector<std::string> comments = provenance(words);
  comments.push_back(fmt::format("seed: {}", request.seed));
  if (instance.expected != Answer::unknown) {
    comments.push_back(fmt::format("expected: {}", to_text(instance.expected)));
  }
  return comments;
}

ExitCode run(const Arguments& arguments) {
  if (!arguments.operands().empty() && arguments.operands().front() == "dirty") {
    return generate_dirty(arguments);
  }
  const FamilyRequest request = read_request(arguments);
  const InstanceTarget target = instance_target(arguments);
  const GeneratedInstance instance = generate(request);
  const auto comments = comments_for(arguments, request, instance);

  stop_on_interrupt();
  std::optional<AtomicFile> formula_file;
  if (const auto path = arguments.text("save-formula")) {
    if (!instance.formula) throw InputError("--save-formula applies only to the family hard");
    require_separate_output(*path, "--save-formula", target.files(instance.query));
    write_dimacs(formula_file.emplace(*path).stream(), *instance.formula, comments);
  }
  const std::uint64_t facts = write_instance(target, instance.query, comments, instance.emit);
  if (formula_file) formula_file->commit();

  const bool is_fixed = instance.expected != Answer::unknown;
  report_instance(arguments, target, instance.query, facts,
                  {{"family", request.family},
                   {"size", request.size},
                   {"seed", request.seed},
                   {"expected", to_text(instance.expected)}},
                  is_fixed ? fmt::format("; expected: {}", to_text(instance.expected)) : "");
  return ExitCode::success;
}

std::string description() {
  std::string text =
      "Writes an instance of a family, with the query inside. The same command gives the same "
      "bytes everywhere. A comment records the answer where the construction fixes it.";
  for (const Family& family : all_families()) {
    text += fmt::format("\n\n{}: {}. --size counts {}. Default query:\n{}", family.name,
                        family.summary, family.size_counts, family.default_query);
  }
  return text +
         "\n\ndirty: your own clean tables, as CSV, with further rows under some of their keys. "
         "Name the tables after it, and their keys with --key or --schema.";
}

const Registration registration({
    .name = "generate",
    .summary = "write an instance of a family: hard, random or large",
    .usage = "(FAMILY [-q QUERY] --size N | dirty DATA... --key K) [--seed S] -o FILE",
    .description = description(),
    .options = with_reading_options(with_output_options({
        {"query,q", "QUERY", "any query to which the family applies (default: its own)"},
        {"size", "N", "how large; each family says what N counts"},
        {"seed", "S", "seed of the random choices (default: 1)"},
        {"formula", "KIND", "hard: random (the default), planted, pigeonhole or parity"},
        {"save-formula", "FILE", "hard: also write the formula, in DIMACS"},
        {"answer", "A", "chain, pigeonhole, parity: certain (the default) or not-certain"},
        {"domain", "N", "random: the number of elements; tables: of values outside keys and joins"},
        {"block-size", "N",
         "random: the most facts a block (3); tables, dirty: rows a conflict (2), for dirty also a "
         "range such as 2..7"},
        {"conflicting-rows", "P",
         "tables, dirty: the share of rows that are in conflict (default: 0.1)"},
        {"conflicting-keys", "P", "tables, dirty: the share of keys that are in conflict, instead"},
        effort_option(),
        letters_option(),
    })),
    .examples = {"certus generate pigeons --size 13 -o d13.cqa",
                 "certus generate hard -q 'R(x | y), S(z | y)' --formula parity --size 30 -o p.cqa",
                 "certus generate tables --size 1000000 -o tables/",
                 "certus generate dirty orders.csv --key id --conflicting-rows 0.2 --block-size "
                 "2..5 -o dirty.csv"},
    .run = run,
});

}  // namespace
}  // namespace certus::cli::generate_command
