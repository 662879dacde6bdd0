#include "solver/dichotomy/classify.hpp"

#include <fmt/core.h>

#include "cli/classifying/declared_query.hpp"
#include "cli/classifying/effort_option.hpp"
#include "cli/classifying/findings.hpp"
#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/query_argument.hpp"
#include "solver/dichotomy/gadgets/gadget_output.hpp"
#include "solver/dichotomy/tripaths/tripath_output.hpp"
#include "solver/dichotomy/tripaths/tripath_search.hpp"
#include "solver/files/atomic_file.hpp"
#include "solver/formats/drawing.hpp"

namespace certus::cli::classify_command {
namespace {

Findings examine(Query query, std::vector<std::string> warnings, const Budget& budget,
                 std::uint64_t effort) {
  Findings findings{std::move(query), std::move(warnings)};
  findings.classification = classify(findings.query, budget, Witness::find, effort);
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

std::optional<CentreShape> wanted_shape(const Arguments& arguments) {
  const std::optional<std::string> name = arguments.text("shape");
  if (!name) return std::nullopt;
  for (const CentreShape shape : {CentreShape::fork, CentreShape::triangle}) {
    if (*name == to_text(shape)) return shape;
  }
  throw InputError(fmt::format("--shape takes fork or triangle, not '{}'", *name));
}

template <class Write, class Draw>
void write_files(const Arguments& arguments, const Write& write, const Draw& draw) {
  if (const auto path = arguments.text("certificate")) {
    AtomicFile file(*path);
    write(file.stream());
    file.commit();
  }
  if (const auto path = arguments.text("draw")) warn_all(write_drawing(*path, draw()).warnings);
}

/// False if a limit kept a witness that was asked for from being written.
bool write_witness(const Findings& findings, std::optional<CentreShape> shape,
                   const Arguments& arguments) {
  if (!arguments.has("certificate") && !arguments.has("draw")) return true;
  const Query& query = findings.query;
  const std::optional<Gadget>& gadget = findings.classification.gadget;
  if (gadget && shape != CentreShape::triangle) {
    write_files(
        arguments, [&](std::ostream& out) { write_gadget_certificate(out, query, *gadget); },
        [&] { return gadget_figure(query, *gadget); });
    return true;
  }
  for (const auto& [answered, answer] : findings.tripaths) {
    if ((shape && shape != answered) || answer.exists == false) continue;
    const std::optional<NiceTripath>& nice = answer.witness;
    if (!nice) {
      warn("nothing is written: the search for a nice tripath did not finish");
      return false;
    }
    write_files(
        arguments, [&](std::ostream& out) { write_tripath_certificate(out, query, *nice); },
        [&] { return tripath_figure(query, *nice); });
    return true;
  }
  if (!findings.tripaths.empty() || shape == CentreShape::triangle) {
    warn(fmt::format("nothing is written: the query has no {}tripath",
                     shape ? fmt::format("{}-", to_text(*shape)) : ""));
    return true;
  }
  const bool is_easy = findings.classification.complexity == Complexity::ptime;
  warn(is_easy ? "nothing is written: only hard queries have gadgets, and only 2way-determined "
                 "ones tripaths"
               : "nothing is written: no gadget was found within --effort and --timeout");
  return is_easy;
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
  const bool witness_to_stdout = certificate == "-" || picture == "-";
  if (witness_to_stdout && arguments.json()) {
    throw InputError("--json and the file '-' would share standard output");
  }
  Budget budget{.progress = terminal_progress()};
  if (const auto seconds = arguments.real("timeout")) budget = budget.within(*seconds);

  const Statement statement = named_statement(queries.front(), arguments);
  const Findings findings = examine(declared_query(statement, arguments), statement.warnings(),
                                    budget, given_effort(arguments));
  const bool written = write_witness(findings, shape, arguments);
  if (!witness_to_stdout) print_findings(findings, arguments.json());
  const bool known = findings.classification.complexity != Complexity::unknown;
  return known && written ? ExitCode::success : ExitCode::unknown;
}

std::vector<Option> classify_options() {
  std::vector<Option> options{
      {"query,q", "QUERY", "the query, if it is not given as the operand"},
      letters_option(),
      {"certificate", "FILE", "write the gadget or the nice tripath, if there is one"},
      {"draw", "FILE", "draw it, as .dot, .svg, .png, .pdf or .tex (TikZ)"},
      {"shape", "SHAPE", "which to write: fork or triangle (default: fork, if there is one)"},
      effort_option(),
      {"timeout", "SECONDS", "answer 'unknown' after this long"},
  };
  for (Option& option : schema_options()) options.push_back(std::move(option));
  return options;
}

const Registration registration({
    .name = "classify",
    .summary = "tell whether certain answering of a query is in PTIME or coNP-complete",
    .usage = "QUERY [--certificate FILE] [--draw FILE] [--effort STEPS]",
    .description =
        "Gives the data complexity, the class, the reason and a complete algorithm. Published "
        "dichotomies cover Boolean queries of two atoms over one relation, self-join-free queries "
        "and path queries. Any other query is minimised and split into parts, and if that does not "
        "settle it, searched for a fork gadget, which proves it coNP-complete. Without one it is "
        "'unknown' (exit status 3), though 'certus solve' still answers it. 'certus check' "
        "validates the tripaths and gadgets. QUERY is atoms or SQL, or names a .cqa or .sql file. "
        "SQL needs --schema or --key, and is called hard only if its conditions are all "
        "equalities.",
    .options = classify_options(),
    .examples =
        {
            "certus classify 'R(x,u | x,y), R(u,y | x,z)' --certificate q2.cert --draw q2.svg",
            "certus classify 'R(x | x,y), R(y | x,x), R(z | y,z)' --draw gadget.tex",
            "certus classify --schema shop.sql report.sql",
            "certus classify 'q(z) :- R(x | y,z), S(y | x)'",
        },
    .run = run,
});

}  // namespace
}  // namespace certus::cli::classify_command
