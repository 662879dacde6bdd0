#include "solver/dichotomy/classify.hpp"

#include "api/access.hpp"
#include "solver/dichotomy/gadgets/gadget_output.hpp"
#include "solver/dichotomy/tripaths/tripath_output.hpp"
#include "solver/formats/drawing_tikz.hpp"
#include "solver/query/lowering/lower.hpp"
#include "solver/query/sql/schema_reader.hpp"
#include "solver/query/statement.hpp"

namespace certus {
namespace {

Query query_to_classify(const Statement& statement, const ClassifyOptions& options) {
  if (statement.plain() && options.types.empty() && options.schema.empty())
    return *statement.plain();
  Schema schema;
  for (const std::string& key : options.keys) schema.add_key(key);
  for (const std::string& type : options.types) schema.add_type(type);
  if (!options.schema.empty()) read_schema(options.schema, "the schema", schema);
  Question question = statement.bind(schema);
  require_some_key(question);
  return lower(std::move(question)).query;
}

}  // namespace

QueryReport classify(std::string_view query, std::optional<double> timeout_seconds) {
  return classify_with(query, {.timeout_seconds = timeout_seconds});
}

QueryReport classify_with(std::string_view query, const ClassifyOptions& options) {
  const Statement statement = Statement::parse(query, {.single_letters = options.single_letters});
  const Query asked = query_to_classify(statement, options);
  const Classification found =
      classify(asked, solve_options({.timeout_seconds = options.timeout_seconds}).budget,
               Witness::find, options.effort.value_or(default_effort));
  QueryReport report{.complexity = std::string(to_text(found.complexity)),
                     .query_class = std::string(to_text(found.query_class)),
                     .reason = found.reason,
                     .warnings = statement.warnings()};
  if (!found.tripath && !found.gadget) return report;
  report.certificate = written_text([&](std::ostream& out) {
    if (found.tripath) return write_tripath_certificate(out, asked, *found.tripath);
    write_gadget_certificate(out, asked, *found.gadget);
  });
  const Figure figure =
      found.tripath ? tripath_figure(asked, *found.tripath) : gadget_figure(asked, *found.gadget);
  report.dot = figure_dot(figure);
  report.tikz = figure_tikz(figure);
  return report;
}

}  // namespace certus
