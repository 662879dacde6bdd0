#include "cli/query_argument.hpp"

#include <filesystem>

#include "cli/console.hpp"
#include "solver/files/atomic_file.hpp"
#include "solver/files/charset.hpp"
#include "solver/files/operand.hpp"
#include "solver/files/text_file.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/sources/facts/cqa_reader.hpp"

namespace certus::cli {
namespace {

bool names_a_query_file(const std::string& text) {
  std::error_code ignored;
  return file_extension(text) == ".cqa" &&
         (text.find('(') == std::string::npos || std::filesystem::exists(text, ignored));
}

Query read_query_file(const std::string& path, const Arguments& arguments) {
  for (const char* flag : {"output", "certificate", "draw", "save-formula"}) {
    if (const auto output = arguments.text(flag)) {
      refuse_to_overwrite(*output, {&path, 1});
      refuse_to_overwrite(*output + "/query.cqa", {&path, 1});
    }
  }
  const FactFile file(decode_text(read_bytes(path), path).bytes, path);
  if (!file.query()) throw InputError(path, 0, "there is no query: no line has q() :- ...");
  return *file.query();
}

}  // namespace

Query named_query(const std::string& text, const Arguments& arguments) {
  Query query = names_a_query_file(text) ? read_query_file(text, arguments) : parse_query(text);
  if (const auto warning = shorthand_warning(query)) warn(*warning);
  return query;
}

std::optional<Query> given_query(const Arguments& arguments) {
  const auto text = arguments.text("query");
  return text ? std::optional(named_query(*text, arguments)) : std::nullopt;
}

}  // namespace certus::cli
