#include "cli/data_options.hpp"

#include <fmt/core.h>

#include "cli/console.hpp"
#include "solver/files/utf8.hpp"

namespace certus::cli {
namespace {

std::optional<char> separator_option(const Arguments& arguments) {
  const auto text = arguments.text("separator");
  if (!text) return std::nullopt;
  if (text == "tab" || text == "\\t") return '\t';
  if (text->size() == 1 && is_ascii(text->front()) && text->find_first_of("\"\r\n") != 0) {
    return text->front();
  }
  throw InputError(fmt::format("--separator takes one ASCII character or 'tab', not '{}'", *text));
}

std::optional<TextFormat> input_format_option(const Arguments& arguments) {
  const auto text = arguments.text("input-format");
  if (!text) return std::nullopt;
  if (text == "cqa") return TextFormat::facts;
  if (text == "csv") return TextFormat::table;
  throw InputError(fmt::format("--input-format takes cqa or csv, not '{}'", *text));
}

}  // namespace

std::vector<Option> with_data_options(std::vector<Option> options) {
  options.insert(options.begin(), {"query,q", "QUERY", "the query, or a .cqa file that has it"});
  return with_reading_options(std::move(options));
}

std::vector<Option> with_reading_options(std::vector<Option> options) {
  options.insert(
      options.end(),
      {{"no-header", "", "the first row of a table is data"},
       {"separator", "CHAR", "the separator of tables, or 'tab' (default: inferred)"},
       {"skip-lines", "N", "the number of lines above a table (default: inferred)"},
       {"charset", "NAME", "the encoding of files without a byte-order mark (default: inferred)"},
       {"input-format", "cqa|csv", "read text files as facts or as tables (default: inferred)"},
       {"null", "TEXT", "cells with this text equal nothing, as NULL in SQL; repeatable", true},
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
          .format = input_format_option(arguments)};
}

Instance load_data(const Arguments& arguments, std::span<const std::string> sources,
                   const Budget& budget, std::optional<Query> fallback_query) {
  return load_data(arguments, sources, load_options(arguments), budget, std::move(fallback_query));
}

Instance load_data(const Arguments& arguments, std::span<const std::string> sources,
                   const LoadOptions& options, const Budget& budget,
                   std::optional<Query> fallback_query) {
  Instance instance =
      load_instance({given_query(arguments), std::move(fallback_query)}, sources, options, budget);
  warn_all(instance.warnings);
  return instance;
}

}  // namespace certus::cli
