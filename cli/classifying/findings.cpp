#include "cli/classifying/findings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/console.hpp"
#include "solver/dichotomy/classes/attack_graph.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/atoms/query_text.hpp"

namespace certus::cli {
namespace {

bool has_attack_graph(const Query& query) { return !query.as_union && query.is_self_join_free(); }

std::string algorithm_text(const Findings& findings) {
  const std::optional<CompleteAlgorithm>& algorithm = findings.classification.algorithm;
  if (!algorithm) return "SAT";
  std::string k = std::to_string(algorithm->k);
  if (algorithm->k == CompleteAlgorithm::huge_k) {
    k = fmt::format("2^(2*{0}^{0}+1) + {0}^{0} - 1", findings.query.relations.front().key_length);
    if (findings.classification.part) k = "a number beyond 2^64";
  }
  return fmt::format("Cert_k{} with k = {}, by {}",
                     algorithm->with_matching ? " or not matching," : "", k, algorithm->theorem);
}

const std::string& relation_name(const Query& query, std::size_t atom) {
  return query.relations[query.atoms[atom].relation].name;
}

std::string findings_text(const Findings& findings) {
  const Classification& found = findings.classification;
  std::string text;
  const auto add_line = [&](std::string_view name, std::string_view value) {
    text += fmt::format("{:<18}{}\n", name, value);
  };
  std::string query = printable(trimmed(format_query(findings.query)));
  std::ranges::replace(query, '\n', ' ');
  add_line("query", query);
  add_line("complexity", to_text(found.complexity));
  for (const std::string& warning : findings.warnings) add_line("warning", warning);
  add_line("class", to_text(found.query_class));
  add_line("reason", found.reason);
  add_line("algorithm", algorithm_text(findings));
  if (found.gadget) {
    add_line("fork-gadget",
             fmt::format("yes, one of {}", counted(found.gadget->facts.size(), "fact")));
  }
  for (const auto& [shape, answer] : findings.tripaths) {
    std::string value = "unknown";
    if (answer.exists) value = *answer.exists ? "yes" : "no";
    if (answer.witness) {
      value += ", a nice one of " + counted(answer.witness->tripath.blocks.size(), "block");
    }
    add_line(fmt::format("{}-tripath", to_text(shape)), value);
  }
  if (has_attack_graph(findings.query)) {
    std::string attacks;
    for (const Attack& attack : attack_graph(findings.query)) {
      attacks += fmt::format(
          "{}{} -> {}{}", attacks.empty() ? "" : ", ", relation_name(findings.query, attack.from),
          relation_name(findings.query, attack.to), attack.strong ? " (strong)" : "");
    }
    add_line("attacks", attacks.empty() ? "none" : attacks);
  }
  return text;
}

Json findings_json(const Findings& findings) {
  const Classification& found = findings.classification;
  Json json{{"query", format_query(findings.query)},
            {"complexity", to_text(found.complexity)},
            {"class", to_text(found.query_class)},
            {"reason", found.reason},
            {"algorithm", "sat"},
            {"k", nullptr},
            {"theorem", nullptr},
            {"two_way_determined", !findings.tripaths.empty()},
            {"warnings", findings.warnings}};
  if (found.part) json["part"] = format_query(*found.part);
  if (found.gadget) {
    json["gadget"] = {{"facts", found.gadget->facts.size()},
                      {"inner_blocks", found.gadget->inner.size()},
                      {"answer", found.gadget->answer}};
  }
  if (found.search) {
    json["search"] = {{"steps", found.search->steps},
                      {"candidates", found.search->candidates},
                      {"most_facts", found.search->most_facts},
                      {"exhausted", found.search->exhausted}};
  }
  if (found.algorithm) {
    json["algorithm"] = found.algorithm->with_matching ? "combined" : "cert";
    if (found.algorithm->k != CompleteAlgorithm::huge_k) json["k"] = found.algorithm->k;
    json["theorem"] = found.algorithm->theorem;
  }
  for (const auto& [shape, answer] : findings.tripaths) {
    json[fmt::format("{}_tripath", to_text(shape))] = answer.exists ? Json(*answer.exists) : Json();
  }
  if (has_attack_graph(findings.query)) {
    Json& attacks = json["attacks"] = Json::array();
    for (const Attack& attack : attack_graph(findings.query)) {
      attacks.push_back({{"from", relation_name(findings.query, attack.from)},
                         {"to", relation_name(findings.query, attack.to)},
                         {"strong", attack.strong}});
    }
  }
  return json;
}

}  // namespace

void print_findings(const Findings& findings, bool as_json) {
  if (as_json) {
    print_json(findings_json(findings));
  } else {
    print(findings_text(findings));
  }
}

}  // namespace certus::cli
