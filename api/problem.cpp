#include <utility>

#include "api/access.hpp"
#include "solver/base/version.hpp"
#include "solver/files/text_file.hpp"
#include "solver/plan/answers/reachable_errors.hpp"
#include "solver/query/answers/answer_format.hpp"
#include "solver/query/sql/schema_reader.hpp"
#include "solver/sources/facts/cqa_writer.hpp"

namespace certus {

LoadOptions load_options(const ReadOptions& options) {
  if (options.separator && !can_separate(*options.separator)) {
    throw InputError("the separator must be an ASCII character other than the quote and line ends");
  }
  if (options.decimal_mark && options.decimal_mark != '.' && options.decimal_mark != ',') {
    throw InputError("the decimal mark must be a point or a comma");
  }
  Schema schema;
  for (const std::string& key : options.keys) schema.add_key(key);
  for (const std::string& type : options.types) schema.add_type(type);
  if (!options.schema.empty()) read_schema(options.schema, "the schema", schema);
  if (!options.schema_file.empty())
    read_schema(read_text_file(options.schema_file), options.schema_file, schema);
  return {
      .header = options.header,
      .null_texts = options.null_texts,
      .folding = {options.trim, options.fold_case, options.fold_unicode, options.fold_compatible},
      .separator = options.separator,
      .skip_lines = options.skip_lines,
      .charset = options.charset,
      .format = options.format,
      .quoting = options.quoting,
      .empty_is_null = options.empty_is_null,
      .date_order = options.date_order,
      .decimal_mark = options.decimal_mark,
      .schema = std::move(schema),
      // Any problem may be asked for a certificate later.
      .prune = false,
      .keep_origins = options.keep_origins};
}

Problem Problem::load(std::string_view query, const std::vector<std::string>& sources,
                      const ReadOptions& options) {
  Instance instance = load_instance({optional_statement(query)}, sources, load_options(options));
  raise_reachable_errors(instance, {});
  return ProblemAccess::wrap(std::move(instance));
}

Problem Problem::parse(std::string_view text, std::string_view query) {
  Instance instance = parse_instance(text, {optional_statement(query)});
  raise_reachable_errors(instance, {});
  return ProblemAccess::wrap(std::move(instance));
}

std::string Problem::query() const { return format_query(contents_->query); }

std::vector<std::string> Problem::columns() const { return column_names(contents_->query); }

std::size_t Problem::fact_count() const { return contents_->database.fact_count(); }

std::size_t Problem::block_count() const { return contents_->database.blocks().block_count(); }

const std::vector<std::string>& Problem::warnings() const { return contents_->warnings; }

std::string Problem::text() const {
  if (contents_->query.question) {
    throw InputError("only a problem of plain atoms can be written as a .cqa file");
  }
  return written_text(
      [&](std::ostream& out) { write_cqa(out, contents_->query, contents_->database); });
}

std::string_view version() { return version_text(); }

}  // namespace certus
