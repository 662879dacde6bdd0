#include "reductions/repair_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "reductions/instance_file.hpp"
#include "solver/base/budget.hpp"
#include "solver/formats/certificate_text.hpp"
#include "solver/formats/certificate_writer.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus {

Database parse_repair(std::string_view text, const std::string& file, const Query& query) {
  CertificateReader reader(text, file);
  if (reader.kind() != "repair") {
    throw InputError(file, 0,
                     fmt::format("this certificate is of the kind {}, not a falsifying repair",
                                 excerpt(reader.kind())));
  }
  if (reader.query().atoms != query.atoms ||
      bound_by_position(reader.query()).relations != bound_by_position(query).relations) {
    throw InputError(file, 0, "this repair is about the query " + format_query(reader.query()));
  }
  return collect_facts(query, [&](const FactSink& sink) {
    std::vector<std::string_view> values;
    for (; !reader.at("end"); reader.advance()) {
      reader.expect("fact");
      const auto& words = reader.words();
      const auto relation = std::ranges::find_if(query.relations, [&](const Signature& signature) {
        return words.size() == signature.arity + 1 && words.front().text == signature.name;
      });
      if (relation == query.relations.end()) reader.refuse("this is no fact of the query's schema");
      values.clear();
      for (const auto& word : std::span(words).subspan(1)) {
        if (word.is_null) reader.refuse("no reduction writes a null");
        values.push_back(word.text);
      }
      sink(to_id<RelationId>(relation - query.relations.begin()), values);
    }
  });
}

std::uint64_t write_repair(std::ostream& out, const Query& query,
                           const std::function<void(const FactSink&)>& emit) {
  CertificateWriter writer(out, "repair", bound_by_position(query));
  std::uint64_t count = 0;
  emit([&](RelationId relation, std::span<const std::string_view> values) {
    if (stop_requested()) throw LimitReached("interrupted");
    StatementText& text = writer.statement("fact").text(query.relations[relation].name);
    for (const std::string_view value : values) text.text(value);
    ++count;
  });
  writer.finish();
  return count;
}

}  // namespace certus
