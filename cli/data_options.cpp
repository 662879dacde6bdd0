#include "cli/data_options.hpp"

#include <fmt/core.h>

#include <initializer_list>
#include <utility>

#include "cli/console.hpp"
#include "solver/plan/answers/reachable_errors.hpp"

namespace certus::cli {
namespace {

std::optional<char> separator_option(const Arguments& arguments) {
  const auto text = arguments.text("separator");
  if (!text) return std::nullopt;
  if (text == "tab" || text == "\\t") return '\t';
  if (text->size() == 1 && can_separate(text->front())) {
    return text->front();
  }
  throw InputError(fmt::format("--separator takes one ASCII character or 'tab', not '{}'", *text));
}

template <class Choice>
std::optional<Choice> choice_option(
    const Arguments& arguments, const std::string& flag,
    std::initializer_list<std::pair<std::string_view, Choice>> choices) {
  const auto text = arguments.text(flag);
  if (!text) return std::nullopt;
  std::string names;
  for (const auto& choice : choices) {
    if (*text == choice.first) return choice.second;
    names += names.empty() ? "" : &choice + 1 == choices.end() ? " or " : ", ";
    names += choice.first;
  }
  throw InputError(fmt::format("--{} takes {}, not '{}'", flag, names, *text));
}

}  // namespace

std::vector<Option> with_data_options(std::vector<Option> options) {
  options.insert(
      options.begin(),
      {{"query,q", "QUERY", "the query in SQL or atoms, or a .sql or .cqa file that has it"},
       letters_option()});
  return with_reading_options(std::move(options));
}

std::vector<Option> with_reading_options(std::vector<Option> options) {
  for (Option& option : schema_options()) options.push_back(std::move(option));
  options.insert(
      options.end(),
      {{"no-header", "", "the first row of a table is data"},
       {"separator", "CHAR", "the separator of tables, or 'tab' (default: inferred)"},
       {"quoting", "doubled|backslash|none",
        "how a cell holds a quote or a separator (default: inferred)"},
       {"skip-lines", "N", "the number of lines above a table (default: inferred)"},
       {"charset", "NAME", "the encoding of files without a byte-order mark (default: inferred)"},
       {"input-format", "cqa|csv|json", "how to read text files (default: inferred)"},
       {"date-order", "dmy|mdy", "how to read dates such as 01/02/2026, where both orders fit"},
       {"decimal-mark", "CHAR", "a point or a comma: how to read 1,234, where both fit"},
       {"null", "TEXT", "cells with this text equal nothing, as NULL in SQL; repeatable", true},
       {"empty-is-null", "", "an empty cell is NULL and \"\" is the empty text, as always in SQL"},
       {"trim", "", "drop the spaces around values"},
       {"fold-case", "", "bring values to lower case"},
       {"fold-unicode", "", "bring values to Unicode normal form C"},
       {"fold-compatible", "",
        "bring values to form KC: full-width letters and ligatures become plain"}});
  return options;
}

LoadOptions load_options(const Arguments& arguments) {
  return {.header = !arguments.has("no-header"),
          .null_texts = arguments.texts("null"),
          .folding = {.outer_spaces = arguments.has("trim"),
                      .letter_case = arguments.has("fold-case"),
                      .unicode_form = arguments.has("fold-unicode"),
                      .compatibility_form = arguments.has("fold-compatible")},
          .separator = separator_option(arguments),
          .skip_lines = arguments.integer("skip-lines"),
          .charset = arguments.text("charset"),
          .format = choice_option<TextFormat>(
              arguments, "input-format",
              {{"cqa", TextFormat::facts}, {"csv", TextFormat::table}, {"json", TextFormat::json}}),
          .quoting = choice_option<Quoting>(arguments, "quoting",
                                            {{"doubled", Quoting::doubled},
                                             {"backslash", Quoting::backslash},
                                             {"none", Quoting::none}}),
          .empty_is_null = arguments.has("empty-is-null"),
          .date_order = choice_option<DateOrder>(
              arguments, "date-order",
              {{"dmy", DateOrder::day_first}, {"mdy", DateOrder::month_first}}),
          .decimal_mark = choice_option<char>(arguments, "decimal-mark", {{".", '.'}, {",", ','}}),
          .schema = given_schema(arguments),
          .prune = !arguments.has("certificate")};
}

Instance load_data(const Arguments& arguments, std::span<const std::string> sources,
                   const Budget& budget, std::optional<Statement> fallback_query) {
  return load_data(arguments, sources, load_options(arguments), budget, std::move(fallback_query));
}

Instance load_data(const Arguments& arguments, std::span<const std::string> sources,
                   const LoadOptions& options, const Budget& budget,
                   std::optional<Statement> fallback_query) {
  Instance instance = load_instance({given_statement(arguments), std::move(fallback_query)},
                                    sources, options, budget);
  warn_all(instance.warnings);
  raise_reachable_errors(instance, budget);
  return instance;
}

}  // namespace certus::cli
