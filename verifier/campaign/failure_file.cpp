#include "verifier/campaign/failure_file.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <sstream>

#include "reductions/formula_reduction.hpp"
#include "solver/base/version.hpp"
#include "solver/files/text_file.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/sources/facts/cqa_writer.hpp"
#include "solver/sources/loader/load.hpp"
#include "verifier/campaign/campaign.hpp"
#include "verifier/campaign/instances/stable_hash.hpp"
#include "verifier/campaign/reporting/shell_command.hpp"

namespace certus {
namespace {

constexpr std::string_view formula_label = "formula: ";
constexpr std::string_view replay_label = "replay: ";
constexpr std::string_view arms_label = "arms: ";

std::string replay_command(const std::string& file, const CampaignSettings& settings) {
  std::vector<std::string> words{"verify", "--replay",
                                 file.starts_with('-') && file != "-" ? "./" + file : file};
  std::ranges::move(claim_arguments(settings.claim, settings.limits), std::back_inserter(words));
  return certus_command(words);
}

/// As in DIMACS, on one line.
std::string clauses_text(const Cnf& formula) {
  std::string text;
  for (const ClauseId clause : formula.clauses.ids()) {
    for (const Literal literal : formula.clauses[clause]) text += fmt::format("{} ", literal);
    text += "0 ";
  }
  return text + "end";
}

Cnf parse_clauses(const std::string& text) {
  Cnf formula;
  std::istringstream words(text);
  Literal literal = 0;
  bool is_closed = true;
  while (words >> literal && literal >= -most_formula_variables &&
         literal <= most_formula_variables) {
    is_closed = literal == 0;
    if (is_closed) {
      formula.clauses.close();
    } else {
      formula.clauses.push(literal);
    }
    formula.variable_count = std::max(formula.variable_count, std::abs(literal));
  }
  words.clear();
  if (std::string last; literal != 0 || !is_closed || !(words >> last) || last != "end") {
    throw InputError(fmt::format(
        "a formula is clauses over at most {} variables, each closed by 0, and then 'end'",
        most_formula_variables));
  }
  return formula;
}

/// Takes the formula and the arms from the comments at the top of the file.
void read_recipe(const std::string& text, const std::string& file, Trial& trial) {
  std::istringstream lines(text);
  std::size_t number = 1;
  for (std::string line; std::getline(lines, line) && line.starts_with("# "); ++number) {
    line.erase(0, 2);
    try {
      if (line.starts_with(formula_label))
        trial.formula = parse_clauses(line.substr(formula_label.size()));
      if (line.starts_with(arms_label)) trial.arms = parse_arms(line.substr(arms_label.size()));
    } catch (const InputError& error) {
      throw InputError(file, number, error.what());
    }
  }
}

/// The claim itself is never taken from a file, because it can name a program to run.
bool records_a_claim(std::string_view text) {
  const std::size_t start = text.find(fmt::format("\n# {}", replay_label));
  if (start == std::string_view::npos) return false;
  const std::string_view line = text.substr(start, text.find('\n', start + 1) - start);
  return line.find(" --claim") != std::string_view::npos;
}

/// The file may be a pipe, so the loader gets the text that was read, and its errors are renamed.
Instance parse_named(const std::string& text, const std::string& file,
                     const std::optional<Query>& query) {
  constexpr std::string_view unnamed = "text:";
  try {
    return parse_instance(text, {.given = query});
  } catch (const InputError& error) {
    const std::string message = error.what();
    throw InputError(file + (message.starts_with(unnamed) ? ":" + message.substr(unnamed.size())
                                                          : ": " + message));
  }
}

Failure failure_of(const Query& query, QueryClass query_class, const Counterexample& found) {
  return {.query = format_query(query),
          .query_class = query_class,
          .fault = found.fault,
          .generator = std::string(found.trial.generator),
          .facts = found.trial.database.fact_count()};
}

}  // namespace

FailureText describe_failure(const Examiner& examiner, const Counterexample& counterexample,
                             const CampaignSettings& settings) {
  const auto& [trial, fault] = counterexample;
  std::vector<std::string> comments{fmt::format("{}: {}", to_text(fault.check), fault.message),
                                    fmt::format("version: certus {}", version_text()),
                                    "campaign: " + campaign_command(settings)};
  if (fault.check == Check::hardness) {
    comments.push_back(std::string(formula_label) + clauses_text(*trial.formula));
  } else if (fault.check == Check::classification && trial.arms) {
    comments.push_back(std::string(arms_label) + to_text(*trial.arms));
  }
  const auto content = [&] {
    std::ostringstream out;
    write_cqa(out, examiner.query, counterexample.trial.database, comments);
    return std::move(out).str();
  };
  Failure failure = failure_of(examiner.query, examiner.classification.query_class, counterexample);
  failure.file = fmt::format("{}-{:012x}.cqa", to_text(fault.check), stable_hash(content()) >> 16);
  comments.insert(comments.begin() + 1,
                  std::string(replay_label) + replay_command(failure.file, settings));
  return {std::move(failure), content()};
}

void place_failure(Failure& failure, const std::string& folder, const CampaignSettings& settings) {
  failure.file = (folder / std::filesystem::path(failure.file).filename()).string();
  failure.replay = replay_command(failure.file, settings);
}

Replay replay(const std::string& file, const CampaignSettings& settings, const Subject& subject) {
  const std::string text = read_text_file(file);
  const Instance instance = parse_named(text, file, settings.query);
  const Query& query = instance.query;
  require_verifiable(query, settings.claim);
  if (instance.database.has_null()) throw InputError(file, 0, "the theorems do not cover nulls");
  ReferenceCert reference;
  const Examiner examiner{subject,         reference, settings.claim,
                          settings.limits, query,     subject.classify(query)};

  Trial trial{instance.database, "file"};
  if (settings.claim == Claim{}) read_recipe(text, file, trial);
  // D[phi] is made anew, so that the replay passes once the reduction or the class is put right.
  if (trial.formula && can_reduce(query, examiner.classification)) {
    trial.database = examiner.reduction_of(*trial.formula).database;
  } else {
    trial.formula.reset();
  }
  const Outcome outcome = examiner.examine(trial);

  CampaignReport report{.program_version = std::string(version_text()),
                        .command = replay_command(file, settings),
                        .overlap = Overlap::same_query,
                        .max_failures = 1,
                        .unit_count = 1,
                        .units_done = 1,
                        .query_warnings = warnings_of(query)};
  Tally& tally = report.groups[group_of(examiner)] = {.queries = 1};
  tally.count(outcome, format_query(query));
  if (outcome.fault) {
    Failure& failure = report.failures.emplace_back(
        failure_of(query, examiner.classification.query_class, {trial, *outcome.fault}));
    failure.file = file;
    failure.replay = report.command;
  }
  if (settings.claim != Claim{} || !records_a_claim(text)) return {std::move(report)};
  return {std::move(report),
          file +
              " is a failure of a claim, but without --claim the theorems are tested; its "
              "comments give the whole command"};
}

}  // namespace certus
