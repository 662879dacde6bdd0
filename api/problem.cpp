#include <algorithm>

#include "api/access.hpp"
#include "solver/base/version.hpp"
#include "solver/sources/facts/cqa_writer.hpp"

namespace certus {

LoadOptions load_options(const ReadOptions& options) {
  return {.header = options.header,
          .null_texts = options.null_texts,
          .keep_origins = options.keep_origins};
}

Problem Problem::load(std::string_view query, const std::vector<std::string>& sources,
                      const ReadOptions& options) {
  return ProblemAccess::wrap(
      load_instance({optional_query(query)}, sources, load_options(options)));
}

Problem Problem::parse(std::string_view text, std::string_view query) {
  return ProblemAccess::wrap(parse_instance(text, {optional_query(query)}));
}

std::string Problem::query() const { return format_query(contents_->query); }

std::vector<std::string> Problem::columns() const {
  const Query& asked = contents_->query;
  std::vector<std::string> names(asked.head.size());
  std::ranges::transform(asked.head, names.begin(),
                         [&](VariableId id) { return asked.variables[id]; });
  return names;
}

std::size_t Problem::fact_count() const { return contents_->database.fact_count(); }

std::size_t Problem::block_count() const { return contents_->database.blocks().block_count(); }

const std::vector<std::string>& Problem::warnings() const { return contents_->warnings; }

std::string Problem::text() const {
  return written_text(
      [&](std::ostream& out) { write_cqa(out, contents_->query, contents_->database); });
}

std::string_view version() { return version_text(); }

}  // namespace certus
