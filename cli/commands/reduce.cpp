#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/classifying/declared_query.hpp"
#include "cli/classifying/effort_option.hpp"
#include "cli/data_options.hpp"
#include "cli/instance_output.hpp"
#include "reductions/gadgets/self_join.hpp"
#include "reductions/reduction_picture.hpp"
#include "reductions/repair_file.hpp"
#include "solver/files/atomic_file.hpp"
#include "solver/files/text_file.hpp"
#include "solver/formats/dimacs.hpp"
#include "solver/formats/drawing.hpp"
#include "solver/query/atoms/query_text.hpp"

namespace certus::cli::reduce_command {
namespace {

/// The flags that say how to read tables, as words of a command.
std::vector<std::string> given_reading_options(const Arguments& arguments) {
  std::vector<std::string> words;
  for (const Option& option : with_data_options({})) {
    // That passes over --query, the only one that has a letter among its names.
    for (const std::string& value : arguments.texts(option.names)) {
      words.push_back("--" + option.names);
      if (!option.value.empty()) words.push_back(value);
    }
  }
  return words;
}

/// Each of these options chooses what the command does.
void refuse_mixed_modes(const Arguments& arguments) {
  std::string chosen;
  for (const std::string name : {"from-repair", "from-assignment", "from-sjf", "draw"}) {
    if (!arguments.has(name)) continue;
    if (!chosen.empty()) throw InputError(fmt::format("--{} excludes --{}", chosen, name));
    chosen = name;
  }
  if (arguments.has("format") && (chosen == "from-repair" || chosen == "from-assignment")) {
    throw InputError(fmt::format("--{} excludes --format", chosen));
  }
  if (chosen == "from-sjf") return;
  const std::vector<Option> declaring = schema_options();
  for (const Option& option : with_data_options({})) {
    const bool is_about_query = option.names == letters_option().names ||
                                std::ranges::count(declaring, option.names, &Option::names) > 0;
    if (arguments.has(option.names) && !is_about_query) {
      throw InputError(fmt::format("--{} applies only with --from-sjf", option.names));
    }
  }
}

InstanceTarget safe_target(const Arguments& arguments, const Query& query) {
  InstanceTarget target = instance_target(arguments);
  for (const std::string& file : target.files(query))
    refuse_to_overwrite(file, arguments.operands());
  return target;
}

/// The output of a run that reads `path` beside the formula.
std::string safe_output(const Arguments& arguments, const std::string& path) {
  const std::string& formula = arguments.operands().front();
  if (path == "-" && formula == "-") throw InputError("only one input can be standard input");
  std::string output = arguments.text("output").value_or("-");
  refuse_to_overwrite(output, std::vector{formula, path});
  return output;
}

FormulaReduction read_reduction(const Arguments& arguments, const Query& query,
                                const Classification& classification) {
  DimacsFormula formula = read_dimacs(arguments.operands().front());
  warn_all(formula.warnings);
  return {query, classification, std::move(formula.cnf)};
}

void reduce_from_sjf(const Arguments& arguments, const Query& query) {
  if (arguments.operands().empty()) throw InputError("--from-sjf needs the data of sjf(q)");
  const InstanceTarget target = safe_target(arguments, query);
  const Instance instance = load_instance({.given = self_join_free_version(query)},
                                          arguments.operands(), load_options(arguments));
  warn_all(instance.warnings);
  std::vector<std::string> words = given_reading_options(arguments);
  words.insert(words.begin(), {"reduce", "-q", format_query(query), "--from-sjf"});
  words.insert(words.end(), arguments.operands().begin(), arguments.operands().end());
  stop_on_interrupt();
  const auto facts = write_instance(target, query, provenance(words), [&](const FactSink& sink) {
    emit_self_join_reduction(query, instance.database, sink);
  });
  report_instance(arguments, target, query, facts, {{"from", format_query(instance.query)}}, "");
}

void write_database(const Arguments& arguments, const Query& query,
                    const Classification& classification) {
  const auto picture = arguments.text("draw");
  const bool only_draws = picture && !arguments.has("output");
  const InstanceTarget target = only_draws ? InstanceTarget{"-"} : safe_target(arguments, query);
  if (picture) {
    check_drawing_path(*picture);
    refuse_to_overwrite(*picture, arguments.operands());
    if (!only_draws || arguments.json()) {
      require_separate_output(*picture, "--draw", target.files(query));
    }
  }
  const FormulaReduction reduction = read_reduction(arguments, query, classification);
  const Cnf& formula = reduction.formula();
  const std::string_view query_class = to_text(classification.query_class);
  Json json{{"class", query_class},
            {"variables", formula.variable_count},
            {"clauses", formula.clauses.size()}};
  if (picture) {
    const Drawing drawing = write_drawing(*picture, reduction_figure(query, reduction));
    warn_all(drawing.warnings);
    json["drawing"] = drawing.path;
  }
  if (only_draws) {
    if (arguments.json()) print_json(json);
    return;
  }
  auto comments = provenance({"reduce", "-q", format_query(query), arguments.operands().front()});
  std::string claim = "certain";
  if (!reduction.answer().empty()) {
    json["answer"] = reduction.answer();
    claim = fmt::format("the answer ({}) is certain", fmt::join(reduction.answer(), ", "));
  }
  comments.push_back(claim + " if and only if that formula is unsatisfiable");
  stop_on_interrupt();
  const auto facts =
      write_instance(target, query, comments, [&](const FactSink& sink) { reduction.emit(sink); });
  if (facts == 0 && !formula.clauses.empty()) {
    warn("the database is empty, because normalising the formula satisfied every clause");
  }
  report_instance(
      arguments, target, query, facts, std::move(json),
      fmt::format(" ({}, class {})", counted(formula.clauses.size(), "clause"), query_class));
}

/// Runs `use`, and blames `path` for what it refuses.
template <class Use>
auto blaming(const std::string& path, const Use& use) {
  try {
    return use();
  } catch (const InputError& error) {
    throw InputError(path, 0, error.what());
  }
}

void print_assignment(const Arguments& arguments, const Query& query,
                      const Classification& classification, const std::string& path) {
  const std::string output = safe_output(arguments, path);
  const FormulaReduction reduction = read_reduction(arguments, query, classification);
  const Database repair = parse_repair(read_text_file(path), path, query);
  const TruthAssignment assignment =
      blaming(path, [&] { return reduction.recover_assignment(repair); });
  if (output != "-" || !arguments.json()) {
    AtomicFile file(output);
    write_assignment(file.stream(), assignment);
    file.commit();
  }
  if (!arguments.json()) return;
  std::vector<Literal> literals;
  for (Literal variable = 1; variable <= assignment.variable_count(); ++variable) {
    literals.push_back(assignment.holds(variable) ? variable : -variable);
  }
  print_json({{"assignment", literals}});
}

void write_falsifying_repair(const Arguments& arguments, const Query& query,
                             const Classification& classification, const std::string& path) {
  safe_output(arguments, path);
  const InstanceTarget target{output_path(arguments)};
  const FormulaReduction reduction = read_reduction(arguments, query, classification);
  const TruthAssignment assignment =
      parse_assignment(read_text_file(path), path, reduction.formula().variable_count);
  blaming(path, [&] { require_model(reduction.formula(), assignment); });
  stop_on_interrupt();
  AtomicFile file(target.path);
  const auto facts = write_repair(
      file.stream(), query, [&](const FactSink& sink) { reduction.emit_repair(assignment, sink); });
  file.commit();
  report_instance(arguments, target, query, facts, Json::object(), ": a falsifying repair");
}

ExitCode run(const Arguments& arguments) {
  refuse_mixed_modes(arguments);
  const std::string text = arguments.required_text("query");
  if (arguments.has("from-sjf")) {
    reduce_from_sjf(arguments, named_query(text, arguments));
    return ExitCode::success;
  }
  if (arguments.operands().size() != 1) throw InputError("name one formula, in DIMACS");
  const InstanceQuery forms =
      instance_query(declared_query(named_statement(text, arguments), arguments));
  const Query& query = forms.written;
  const bool is_union = forms.is_union();
  if (is_union && arguments.has("draw")) throw InputError("--draw takes no union");
  if ((is_union || !query.is_boolean()) &&
      (arguments.has("from-repair") || arguments.has("from-assignment"))) {
    throw InputError("repairs and assignments translate only for a Boolean query that is no union");
  }
  const Classification classification =
      classify_hard_query(forms.asked, classifier_budget(arguments), given_effort(arguments));
  if (const auto repair = arguments.text("from-repair")) {
    print_assignment(arguments, query, classification, *repair);
  } else if (const auto assignment = arguments.text("from-assignment")) {
    write_falsifying_repair(arguments, query, classification, *assignment);
  } else {
    write_database(arguments, query, classification);
  }
  return ExitCode::success;
}

const Registration registration({
    .name = "reduce",
    .summary = "build a database that is certain iff a formula is unsatisfiable",
    .usage = "-q QUERY FORMULA -o FILE [--draw FILE]",
    .description =
        "Reduces a formula in DIMACS, plain or compressed, to a coNP-complete query, with gadgets "
        "derived from that query. Falsifying repairs and satisfying assignments translate both "
        "ways. With a head, the output names the one answer whose certainty mirrors the formula. "
        "A query that is not known to be hard is refused.\n\n"
        "With --from-sjf the operands are data, not a formula: relations R1 and R2 for the two "
        "atoms of a self-join over R. The result is certain for the query iff they are for sjf(q).",
    .options = with_data_options(with_output_options({
        {"draw", "FILE", "picture a small database, as .svg, .png, .pdf, .dot or .tex"},
        effort_option(),
        {"from-repair", "CERTIFICATE", "print the assignment that a falsifying repair stands for"},
        {"from-assignment", "FILE", "write the falsifying repair for a SAT solver's output"},
        {"from-sjf", "", "reduce a database of sjf(q) to one of the query"},
    })),
    .examples = {"certus reduce -q 'R(x,u | x,y), R(u,y | x,z)' phi.cnf -o phi.cqa",
                 "certus reduce -q 'R(x,u | x,y), R(u,y | x,z)' phi.cnf --from-repair phi.repair",
                 "certus reduce -q 'R(x | y), R(y | z)' --from-sjf R1=a.csv R2=b.csv -o both.cqa"},
    .run = run,
});

}  // namespace
}  // namespace certus::cli::reduce_command
