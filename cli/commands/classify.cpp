#include "solver/dichotomy/classify.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/query_argument.hpp"
#include "solver/dichotomy/classes/attack_graph.hpp"
#include "solver/dichotomy/tripaths/tripath_output.hpp"
#include "solver/dichotomy/tripaths/tripath_search.hpp"
#include "solver/files/atomic_file.hpp"
#include "solver/formats/drawing.hpp"
#include "solver/query/atoms/query_text.hpp"

namespace certus::cli::classify_command {
namespace {

struct TripathAnswer {
  /// Nothing if a limit was reached.
  std::optional<bool> exists;
  std::optional<NiceTripath> witness;
};

struct Findings {
  Query query;
  Classification classification;
  /// Only for a 2way-determined query.
  std::map<CentreShape, TripathAnswer> tripaths;
};

Findings examine(Query query, const Budget& budget) {
  Findings findings{std::move(query)};
  findings.classification = classify(findings.query, budget);
  if (!is_two_way_determined(findings.query)) return findings;
  TripathAnswer& fork = findings.tripaths[CentreShape::fork];
  TripathAnswer& triangle = findings.tripaths[CentreShape::triangle];
  const QueryClass query_class = findings.classification.query_class;
  if (query_class == QueryClass::unknown) return findings;
  if (query_class != QueryClass::fork_tripath) {
    fork = {false};
    triangle = {query_class == QueryClass::triangle_only, findings.classification.tripath};
    return findings;
  }
  fork = {true, findings.classification.tripath};
  try {
    const TwoAtomQuery pair = *as_two_atom_query(findings.query);
    TripathSearch search(budget);
    triangle.exists = search.admits_tripath(pair, CentreShape::triangle);
    if (*triangle.exists) triangle.witness = search.find_nice_tripath(pair, CentreShape::triangle);
  } catch (const LimitReached& limit) {
    warn(fmt::format("the search for a triangle-tripath was cut short: {}", limit.what()));
  }
  return findings;
}

std::string algorithm_text(const Findings& findings) {
  const std::optional<CompleteAlgorithm>& algorithm = findings.classification.algorithm;
  if (!algorithm) return "SAT";
  std::string k = std::to_string(algorithm->k);
  if (algorithm->k == CompleteAlgorithm::huge_k) {
    k = fmt::format("2^(2*{0}^{0}+1) + {0}^{0} - 1", findings.query.relations.front().key_length);
  }
  return fmt::format("Cert_k{} with k = {}, by {}",
                     algorithm->with_matching ? " or not matching," : "", k, algorithm->theorem);
}

const std::string& relation_name(const Query& query, std::size_t atom) {
  return query.relations[query.atoms[atom].relation].name;
}

std::string as_text(const Findings& findings) {
  const Classification& found = findings.classification;
  std::string text;
  const auto add_line = [&](std::string_view name, std::string_view value) {
    text += fmt::format("{:<18}{}\n", name, value);
  };
  add_line("query", format_query(findings.query));
  add_line("complexity", to_text(found.complexity));
  add_line("class", to_text(found.query_class));
  add_line("reason", found.reason);
  add_line("algorithm", algorithm_text(findings));
  for (const auto& [shape, answer] : findings.tripaths) {
    std::string value = "unknown";
    if (answer.exists) value = *answer.exists ? "yes" : "no";
    if (answer.witness) {
      value += ", a nice one of " + counted(answer.witness->tripath.blocks.size(), "block");
    }
    add_line(fmt::format("{}-tripath", to_text(shape)), value);
  }
  if (findings.query.is_self_join_free()) {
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

Json as_json(const Findings& findings) {
  const Classification& found = findings.classification;
  Json json{{"query", format_query(findings.query)},
            {"complexity", to_text(found.complexity)},
            {"class", to_text(found.query_class)},
            {"reason", found.reason},
            {"algorithm", "sat"},
            {"k", nullptr},
            {"theorem", nullptr},
            {"two_way_determined", !findings.tripaths.empty()}};
  if (found.algorithm) {
    json["algorithm"] = found.algorithm->with_matching ? "combined" : "cert";
    if (found.algorithm->k != CompleteAlgorithm::huge_k) json["k"] = found.algorithm->k;
    json["theorem"] = found.algorithm->theorem;
  }
  for (const auto& [shape, answer] : findings.tripaths) {
    json[fmt::format("{}_tripath", to_text(shape))] = answer.exists ? Json(*answer.exists) : Json();
  }
  if (findings.query.is_self_join_free()) {
    Json& attacks = json["attacks"] = Json::array();
    for (const Attack& attack : attack_graph(findings.query)) {
      attacks.push_back({{"from", relation_name(findings.query, attack.from)},
                         {"to", relation_name(findings.query, attack.to)},
                         {"strong", attack.strong}});
    }
  }
  return json;
}

std::optional<CentreShape> wanted_shape(const Arguments& arguments) {
  const std::optional<std::string> name = arguments.text("shape");
  if (!name) return std::nullopt;
  for (const CentreShape shape : {CentreShape::fork, CentreShape::triangle}) {
    if (*name == to_text(shape)) return shape;
  }
  throw InputError(fmt::format("--shape takes fork or triangle, not '{}'", *name));
}

/// False if a limit kept a tripath that was asked for from being written.
bool write_witness(const Findings& findings, std::optional<CentreShape> shape,
                   const Arguments& arguments) {
  const std::optional<std::string> certificate = arguments.text("certificate");
  const std::optional<std::string> picture = arguments.text("draw");
  if (!certificate && !picture) return true;
  for (const auto& [answered, answer] : findings.tripaths) {
    if ((shape && shape != answered) || answer.exists == false) continue;
    if (!answer.witness) {
      warn("nothing is written: the search for a nice tripath did not finish");
      return false;
    }
    if (certificate) {
      AtomicFile file(*certificate);
      write_tripath_certificate(file.stream(), findings.query, *answer.witness);
      file.commit();
    }
    if (picture) {
      warn_all(write_drawing(*picture, tripath_dot(findings.query, *answer.witness)).warnings);
    }
    return true;
  }
  warn(findings.tripaths.empty() ? "nothing is written: only 2way-determined queries have tripaths"
                                 : fmt::format("nothing is written: the query has no {}tripath",
                                               shape ? fmt::format("{}-", to_text(*shape)) : ""));
  return true;
}

ExitCode run(const Arguments& arguments) {
  std::vector<std::string> queries = arguments.operands();
  if (arguments.has("query")) queries.push_back(*arguments.text("query"));
  if (queries.size() != 1) {
    throw InputError("classify takes one query, in quotes: certus classify 'R(x | y), R(y | z)'");
  }
  const std::optional<CentreShape> shape = wanted_shape(arguments);
  const std::optional<std::string> certificate = arguments.text("certificate");
  const std::optional<std::string> picture = arguments.text("draw");
  if (picture) check_drawing_path(*picture);
  const auto normal = [](const std::string& path) {
    return std::filesystem::path(path).lexically_normal();
  };
  if (certificate && picture && normal(*certificate) == normal(*picture)) {
    throw InputError("--certificate and --draw name the same file");
  }
  const bool witness_to_stdout = certificate == "-" || picture == "-";
  if (witness_to_stdout && arguments.json()) {
    throw InputError("--json and the file '-' would share standard output");
  }
  Budget budget;
  if (const auto seconds = arguments.real("timeout")) budget = budget.within(*seconds);

  const Findings findings = examine(named_query(queries.front(), arguments), budget);
  const bool written = write_witness(findings, shape, arguments);
  if (arguments.json()) {
    print_json(as_json(findings));
  } else if (!witness_to_stdout) {
    print(as_text(findings));
  }
  const bool known = findings.classification.complexity != Complexity::unknown;
  return known && written ? ExitCode::success : ExitCode::unknown;
}

const Registration registration({
    .name = "classify",
    .summary = "tell whether certain answering of a query is in PTIME or coNP-complete",
    .usage = "QUERY [--certificate FILE] [--draw FILE]",
    .description =
        "Gives the data complexity, the class, the reason and a complete algorithm. It covers "
        "Boolean queries of two atoms over one relation, self-join-free queries and path queries. "
        "Any other query is 'unknown' (exit status 3), though 'certus solve' still answers it. A "
        "tripath is written as a nice one, which 'certus check' validates. QUERY may also name a "
        ".cqa file that has the query.",
    .options =
        {
            {"query,q", "QUERY", "the query, if it is not given as the operand"},
            {"certificate", "FILE", "write the nice tripath, if there is one"},
            {"draw", "FILE", "draw it, as .dot, .svg, .png or .pdf"},
            {"shape", "SHAPE", "which to write: fork or triangle (default: fork, if there is one)"},
            {"timeout", "SECONDS", "answer 'unknown' after this long"},
        },
    .examples =
        {
            "certus classify 'R(x,u | x,y), R(u,y | x,z)' --certificate q2.cert --draw q2.svg",
            "certus classify 'q(z) :- R(x | y,z), S(y | x)'",
        },
    .run = run,
});

}  // namespace
}  // namespace certus::cli::classify_command
