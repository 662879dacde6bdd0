#include "verifier/check/certificate_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "solver/model/question.hpp"
#include "verifier/check/kinds.hpp"
#include "verifier/check/proof_check.hpp"
#include "verifier/check/queries/query_check.hpp"
#include "verifier/check/ranges/ranges_check.hpp"

namespace certus {
namespace {

/// What a kind asks of the query. Only the last allows aggregates.
enum class QueryNeed { no_head, head, nothing, aggregates };

/// Empty if the query meets the need.
std::string_view unmet_need(QueryNeed need, const Query& query) {
  const bool has_aggregates = query.question && query.question->has_aggregates();
  if (need == QueryNeed::aggregates) return has_aggregates ? "" : "with aggregates";
  if (has_aggregates) return "without aggregates";
  if (need == QueryNeed::head && query.is_boolean()) return "with head variables";
  if (need == QueryNeed::no_head && !query.is_boolean()) return "without head variables";
  return "";
}

struct CertificateKind {
  std::string_view name;
  QueryNeed need;
  Established (*check)(StatementReader&);
};

constexpr std::array<CertificateKind, 7> data_kinds{{
    {"repair", QueryNeed::no_head, check_repair},
    {"refutation", QueryNeed::no_head, check_refutation},
    {"hall", QueryNeed::no_head, check_hall},
    {"derivation", QueryNeed::no_head, check_derivation},
    {"answers", QueryNeed::head, check_answers},
    {"possible", QueryNeed::nothing, check_possible},
    {"ranges", QueryNeed::aggregates, check_ranges},
}};

}  // namespace

Established check_repair(StatementReader& reader) {
  const Repair repair = reader.read_repair();
  AnswerSearch search(reader.query, reader.database, reader.budget);
  if (const auto solution = search.solution({}, repair, reader.texts)) {
    reader.text.refuse("the repair satisfies the query, by " + reader.describe(*solution));
  }
  return {
      "not-certain",
      fmt::format("The query is not certain: a repair of all {} blocks avoids it.", repair.size())};
}

Established check_refutation(StatementReader& reader) {
  const ProofChecker proof(reader);
  reader.text.expect("end");
  if (!proof.is_contradictory()) reader.text.refuse("the proof does not reach a contradiction");
  return {"certain", fmt::format("The query is certain: {} blocks force it, by {} lemmas.",
                                 proof.block_count(), proof.lemma_count())};
}

bool certificate_needs_data(std::string_view kind) {
  return std::ranges::count(data_kinds, kind, &CertificateKind::name) > 0;
}

Established check_certificate(CertificateReader& reader, const Query& query,
                              const Database* database, const Budget& budget,
                              std::span<const std::uint32_t> row_counts) {
  if (is_about_a_query(reader.kind())) {
    auto [claim, summary] = check_query_certificate(reader, query, budget);
    return {std::move(claim), std::move(summary)};
  }
  const auto kind = std::ranges::find(data_kinds, reader.kind(), &CertificateKind::name);
  if (kind == data_kinds.end()) {
    reader.refuse(fmt::format("there is no certificate of the kind '{:.40}'", reader.kind()));
  }
  if (database == nullptr) throw InputError("this certificate is about data, and none is given");
  if (const std::string_view wanted = unmet_need(kind->need, query); !wanted.empty()) {
    reader.refuse(
        fmt::format("a certificate of the kind '{}' is about a query {}", kind->name, wanted));
  }
  StatementReader statements(reader, query, *database, budget, row_counts);
  Established established = kind->check(statements);
  reader.expect("end");
  return established;
}

Established check_certificate(std::string_view text, const Query& query, const Database& database) {
  CertificateReader reader(text, "certificate");
  return check_certificate(reader, query, &database);
}

}  // namespace certus
