// Units of work are numbered, run in any order, and entered into the report in their own order. So
// the report is at all times that of a prefix of the units, and a checkpoint is just the report.

#include "verifier/campaign/campaign.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <mutex>
#include <nlohmann/json.hpp>
#include <set>

#include "solver/base/parallel.hpp"
#include "solver/base/stage.hpp"
#include "solver/base/version.hpp"
#include "solver/files/atomic_file.hpp"
#include "solver/files/text_file.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "verifier/campaign/failure_file.hpp"
#include "verifier/campaign/judging/external_solver.hpp"
#include "verifier/campaign/query_selection.hpp"
#include "verifier/campaign/round.hpp"

namespace certus {
namespace {

struct UnitResult {
  QueryGroup group;
  /// It has no query if the unit's was not wanted.
  Tally tally;
  std::optional<FailureText> failure;
};

/// The report of a shard as it grows, and its files. Threads may share it.
class Ledger {
 public:
  Ledger(CampaignReport blank, const CampaignSettings& settings, const CampaignRun& run)
      : report_(std::move(blank)), settings_(settings), run_(run) {
    if (!run.resumable) return;
    std::error_code ignored;
    for (const std::string& path : {report_path(run), checkpoint_path(run)}) {
      if (!std::filesystem::exists(path, ignored)) continue;
      resume_from(parse_campaign_report(read_text_file(path), path));
      return;
    }
    // A folder that cannot be written should not cost a long run.
    save_checkpoint();
  }

  /// Not for use while threads are at work.
  [[nodiscard]] const CampaignReport& report() const { return report_; }

  /// False if a failure at this position is sure not to be kept, which saves shrinking it.
  bool may_keep_failure(std::uint64_t position) {
    const std::scoped_lock lock(mutex_);
    const auto earlier = std::distance(failing_.begin(), failing_.lower_bound(position));
    if (report_.failures.size() + earlier >= report_.max_failures) return false;
    failing_.insert(position);
    return true;
  }

  /// `position` counts the units of this shard.
  void enter(std::uint64_t position, UnitResult result) {
    const std::scoped_lock lock(mutex_);
    waiting_.emplace(position, std::move(result));
    while (!waiting_.empty() && waiting_.begin()->first == report_.units_done) {
      append(waiting_.begin()->second);
      failing_.erase(report_.units_done++);
      waiting_.erase(waiting_.begin());
    }
    run_.budget.report(report_.overlap == Overlap::same_query ? "rounds" : "queries",
                       report_.units_done + waiting_.size(),
                       run_.shard.size_within(report_.unit_count));
    if (seconds_since(last_saved_) >= run_.checkpoint_seconds) save_checkpoint();
  }

  void save_checkpoint() {
    if (run_.resumable) save_report(checkpoint_path(run_));
    last_saved_ = Clock::now();
  }

  void finish() const {
    if (!run_.resumable) return;
    save_report(report_path(run_));
    std::error_code ignored;
    std::filesystem::remove(checkpoint_path(run_), ignored);
  }

 private:
  void resume_from(CampaignReport stored) {
    stored.require_same_campaign(report_);
    if (stored.shard != report_.shard) {
      throw InputError(stored.file, 0, "it holds shard " + to_text(stored.shard));
    }
    for (Failure& failure : stored.failures) place_failure(failure, run_.folder, settings_);
    report_ = std::move(stored);
  }

  void append(const UnitResult& result) {
    if (result.failure && report_.failures.size() < report_.max_failures) {
      Failure failure = result.failure->failure;
      failure.unit = run_.shard.item(report_.units_done);
      place_failure(failure, run_.folder, settings_);
      save(failure.file, result.failure->content);
      report_.failures.push_back(std::move(failure));
    }
    if (result.tally.queries > 0) report_.groups[result.group].add(result.tally, report_.overlap);
  }

  void save_report(const std::string& path) const {
    const auto lenient = nlohmann::ordered_json::error_handler_t::replace;
    save(path, campaign_json(report_).dump(2, ' ', false, lenient) + '\n');
  }

  void save(const std::string& path, const std::string& content) const {
    std::error_code error;
    std::filesystem::create_directories(run_.folder, error);
    if (error) throw InputError(run_.folder, 0, "cannot make this folder: " + error.message());
    AtomicFile file(path);
    file.stream() << content;
    file.commit();
  }

  CampaignReport report_;
  const CampaignSettings& settings_;
  const CampaignRun& run_;
  std::mutex mutex_;
  /// Finished, but behind a unit that is not.
  std::map<std::uint64_t, UnitResult> waiting_;
  /// Positions that are known to have failed, and are not yet in the report.
  std::set<std::uint64_t> failing_;
  Clock::time_point last_saved_ = Clock::now();
};

class CampaignRunner {
 public:
  CampaignRunner(const CampaignSettings& settings, const Subject& subject, const CampaignRun& run)
      : settings_(settings),
        subject_(subject),
        run_(run),
        selection_(settings.query ? std::nullopt
                                  : std::make_optional<QuerySelection>(
                                        settings.range, settings.seed, settings.claim, run.budget)),
        ledger_(blank_report(), settings, run) {}

  CampaignReport run() && {
    Stage stage("campaign");
    try {
      if (!ledger_.report().is_complete()) selection_ ? run_queries() : run_rounds();
    } catch (const LimitReached&) {
      ledger_.save_checkpoint();
      throw;
    }
    ledger_.finish();
    const Tally total = ledger_.report().total();
    stage.note("{} queries, {} instances", total.queries, total.instances);
    return ledger_.report();
  }

 private:
  [[nodiscard]] std::uint64_t round_count() const {
    return (settings_.instances - 1) / round_size + 1;
  }

  [[nodiscard]] CampaignReport blank_report() const {
    return {
        .program_version = std::string(version_text()),
        .command = campaign_command(settings_),
        .overlap = selection_ ? Overlap::distinct_queries : Overlap::same_query,
        .max_failures = std::min(settings_.max_failures, selection_ ? UINT64_MAX : 1),
        .unit_count = selection_ ? selection_->size() : round_count(),
        .shard = run_.shard,
        .query_warnings = selection_ ? std::vector<std::string>{} : warnings_of(*settings_.query)};
  }

  Examiner examiner_for(const Query& query) {
    Classification classification = subject_.classify(query);
    run_.budget.check();
    return {subject_,         reference_, settings_.claim,
            settings_.limits, query,      std::move(classification)};
  }

  void run_rounds() {
    const Examiner examiner = examiner_for(*settings_.query);
    const std::uint64_t first = ledger_.report().units_done;
    parallel_for(run_.shard.size_within(round_count()) - first, [&](std::size_t i) {
      const HiddenStages hidden;
      const std::uint64_t round = run_.shard.item(first + i);
      ledger_.enter(first + i, run_unit(examiner, first + i, round, round + 1));
    });
  }

  /// A signature may hold more queries than memory, so they pass through a window.
  void run_queries() {
    constexpr std::size_t window_size = 1 << 13;
    std::uint64_t first = ledger_.report().units_done;
    std::vector<std::optional<Query>> window;
    const auto run_window = [&] {
      parallel_for(window.size(), [&](std::size_t i) {
        ledger_.enter(first + i, window[i] ? run_query(*window[i], first + i) : UnitResult{});
      });
      first += window.size();
      window.clear();
    };
    Ticker ticker(run_.budget);
    std::uint64_t unit = 0;
    const auto takes_next = [&] {
      ticker.tick();
      return unit++ == run_.shard.item(first + window.size());
    };
    selection_->for_each(takes_next, [&](std::optional<Query> query) {
      window.push_back(std::move(query));
      if (window.size() == window_size) run_window();
    });
    run_window();
  }

  UnitResult run_query(const Query& query, std::uint64_t position) {
    const HiddenStages hidden;
    if (!settings_.claim.applies_to(query)) return {};
    const Examiner examiner = examiner_for(query);
    if (!selection_->wants(examiner.classification.query_class)) return {};
    UnitResult result = run_unit(examiner, position, 0, round_count());
    result.tally.one_answer_queries = result.tally.met_one_answer() ? 1 : 0;
    return result;
  }

  UnitResult run_unit(const Examiner& examiner, std::uint64_t position, std::uint64_t first_round,
                      std::uint64_t end_round) {
    UnitResult result{group_of(examiner)};
    std::optional<Counterexample> found;
    for (std::uint64_t number = first_round; number < end_round && !found; ++number) {
      run_.budget.check();
      RoundResult round = run_round(examiner, settings_.seed, number, settings_.instances);
      result.tally.add(round.tally, Overlap::same_query);
      found = std::move(round.failure);
    }
    if (found && ledger_.may_keep_failure(position)) {
      if (settings_.shrink) found = shrink(examiner, std::move(*found));
      result.failure = describe_failure(examiner, *found, settings_);
    }
    return result;
  }

  const CampaignSettings& settings_;
  const Subject& subject_;
  const CampaignRun& run_;
  std::optional<QuerySelection> selection_;
  Ledger ledger_;
  ReferenceCert reference_;
};

}  // namespace

std::string report_path(const CampaignRun& run) {
  const std::string name =
      run.shard.count == 1 ? "report.json"
                           : fmt::format("shard-{}-of-{}.json", run.shard.index, run.shard.count);
  return (std::filesystem::path(run.folder) / name).string();
}

std::string checkpoint_path(const CampaignRun& run) { return report_path(run) + ".checkpoint"; }

CampaignReport run_campaign(const CampaignSettings& settings, const Subject& subject,
                            const CampaignRun& run) {
  if (settings.query) require_verifiable(*settings.query, settings.claim);
  if (settings.claim.kind == Claim::Kind::program) program_words(settings.claim.program);
  return CampaignRunner(settings, subject, run).run();
}

void require_verifiable(const Query& query, const Claim& claim) {
  if (query.as_union || query.question) {
    throw InputError(
        "a campaign needs a query of plain atoms: its generators know no SQL, comparisons, unions "
        "or types");
  }
  if (!query.is_boolean()) {
    throw InputError("a campaign needs a Boolean query; put constants for the head");
  }
  if (!claim.applies_to(query)) {
    throw InputError(
        fmt::format("the claim {} is only for 2way-determined queries", to_text(claim)));
  }
}

std::vector<std::string> warnings_of(const Query& query) {
  const std::optional<std::string> warning = shorthand_warning(query);
  return warning ? std::vector{*warning} : std::vector<std::string>{};
}

QueryGroup group_of(const Examiner& examiner) {
  const auto is_all_key = [](const Signature& relation) {
    return relation.key_length == relation.arity;
  };
  return {examiner.classification.query_class,
          std::ranges::all_of(examiner.query.relations, is_all_key)};
}

}  // namespace certus
