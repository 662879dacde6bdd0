#include "cli/solving/report.hpp"

#include <fmt/core.h>

#include "solver/files/utf8.hpp"
#include "solver/query/answers/answer_format.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus::cli {

void SolveReport::line(std::string_view name, std::string_view value) {
  text += fmt::format("{:<13}{}\n", name, value);
}

void SolveReport::add_data(const Instance& instance) {
  const Blocks& blocks = instance.database.blocks();
  const std::size_t conflicting = blocks.conflicting_count();
  line("data", fmt::format("{} in {}, {} in conflict", counted(blocks.fact_count(), "fact"),
                           counted(blocks.block_count(), "block"), with_commas(conflicting)));
  json["facts"] = blocks.fact_count();
  json["blocks"] = blocks.block_count();
  json["conflicting_blocks"] = conflicting;
  if (!instance.query.question) return;
  std::string names;
  Json& trusted = json["trusted"] = Json::array();
  for (const Table& table : instance.query.question->tables) {
    if (!table.is_trusted()) continue;
    names += (names.empty() ? "" : ", ") + printable(table.name);
    trusted.push_back(table.name);
  }
  if (!names.empty()) line("trusted", names + ": no key, so every repair keeps every row");
}

void SolveReport::add_columns(const Query& query) {
  json["columns"] = column_names(query);
  if (!query.question) return;
  Json& types = json["types"] = Json::array();
  for (const ResultColumn& column : query.question->columns)
    types.push_back(type_name({column.type.kind}));
}

void SolveReport::add_limit(const Query& query, std::size_t listed, std::size_t total) {
  if (!query.question || (!query.question->limit && query.question->offset == 0)) return;
  line("limit",
       fmt::format("{} of them listed; this cuts the list of answers, and is not the certain "
                   "top of the list in each repair",
                   with_commas(listed)));
  json["answers_before_limit"] = total;
}

void SolveReport::add_algorithm(Algorithm algorithm, const std::string& decided_by) {
  const std::string_view name = to_text(algorithm);
  const bool is_obvious = decided_by.empty() || decided_by == name;
  line("algorithm", is_obvious ? std::string(name) : fmt::format("{}, by {}", name, decided_by));
  json["algorithm"] = name;
  json["decided_by"] = decided_by.empty() ? Json() : Json(decided_by);
}

void SolveReport::add_verdict_details(const Verdict& verdict) {
  if (const auto& cert = verdict.cert) {
    std::string figures = fmt::format("k = {}, {}", cert->k, counted(cert->sets, "set"));
    json["k"] = cert->k;
    json["sets"] = cert->sets;
    if (verdict.answer == Answer::certain) {
      figures += fmt::format(", a derivation of depth {}", with_commas(cert->depth));
      json["depth"] = cert->depth;
    }
    line("Cert_k", figures);
  }
  if (!verdict.theorem.empty()) {
    line("complete by", verdict.theorem);
    json["theorem"] = verdict.theorem;
  }
  if (verdict.answer == Answer::unknown) {
    line("reason", verdict.reason);
    json["reason"] = verdict.reason;
    json["limit_reached"] = verdict.limit_reached;
  }
}

void SolveReport::add_times(double load_seconds, double total_seconds) {
  line("time", fmt::format("{:.3f} s, of which {:.3f} s loading", total_seconds, load_seconds));
  json["seconds"] = total_seconds;
  json["load_seconds"] = load_seconds;
}

}  // namespace certus::cli
