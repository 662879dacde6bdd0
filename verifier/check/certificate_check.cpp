#include "verifier/check/certificate_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "solver/model/question.hpp"
#include "verifier/check/kinds.hpp"
#include "verifier/check/proof_check.hpp"
#include "verifier/check/queries/query_check.hpp"

namespace certus {
namespace {

enum class HeadRule { none, needed, any };

struct CertificateKind {
  std::string_view name;
  HeadRule head;
  Established (*check)(StatementReader&);
};

constexpr std::array<CertificateKind, 6> data_kinds{{
    {"repair", HeadRule::none, check_repair},
    {"refutation", HeadRule::none, check_refutation},
    {"hall", HeadRule::none, check_hall},
    {"derivation", HeadRule::none, check_derivation},
    {"answers", HeadRule::needed, check_answers},
    {"possible", HeadRule::any, check_possible},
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
  if (query.question && query.question->has_aggregates()) {
    reader.refuse(fmt::format("a certificate of the kind '{}' is about a query without aggregates",
                              kind->name));
  }
  if (kind->head != HeadRule::any && query.is_boolean() != (kind->head == HeadRule::none)) {
    reader.refuse(fmt::format("a certificate of the kind '{}' is about a query {} head variables",
                              kind->name, query.is_boolean() ? "with" : "without"));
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
