#include "bench/compare/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "solver/files/utf8.hpp"

namespace certus::compare {
namespace {

/// For each contender, what to record in place of a run, once it has left a family.
using Withdrawals = std::vector<std::optional<Measurement>>;

class Comparison {
 public:
  Comparison(const Plan& plan, Runner& runner, const Budget& budget)
      : plan_(plan), runner_(runner), budget_(budget), results_{.plan = plan} {
    for (const Series& series : plan.series) subject_count_ += series.subjects.size();
  }

  Results run() && {
    try {
      for (std::size_t series = 0; series < plan_.series.size(); ++series) run_series(series);
    } catch (const LimitReached&) {
      if (!budget_.expired()) throw;
      results_.interrupted = true;
    }
    return std::move(results_);
  }

 private:
  void run_series(std::size_t index) {
    const Series& series = plan_.series[index];
    Withdrawals withdrawals(plan_.contenders.size());
    std::size_t first_of_size = results_.trials.size();
    std::optional<std::uint64_t> size;
    for (const Subject& subject : series.subjects) {
      if (subject.size != size) {
        withdraw(std::span(results_.trials).subspan(first_of_size), withdrawals);
        first_of_size = results_.trials.size();
        size = subject.size;
      }
      try {
        results_.trials.push_back(run_trial(index, subject, withdrawals));
      } catch (const InputError& error) {
        budget_.check();
        note_error(series.is_family() ? series.name : subject.name, error.what());
      }
      ++subjects_done_;
    }
  }

  void note_error(const std::string& name, const std::string& cause) {
    const std::string message = cause.starts_with(name + ':') ? cause : name + ": " + cause;
    if (std::ranges::count(results_.input_errors, message) > 0) return;
    results_.input_errors.push_back(message);
  }

  void withdraw(std::span<const Trial> of_one_size, Withdrawals& withdrawals) const {
    if (of_one_size.empty()) return;
    for (std::size_t c = 0; c < withdrawals.size(); ++c) {
      const auto is_stuck = [&](const Trial& trial) { return trial.runs[c][0].reached_limit(); };
      const Measurement& first = of_one_size.front().runs[c][0];
      if (first.status == Status::refused) {
        withdrawals[c] = Measurement{.status = Status::refused, .reason = first.reason};
      } else if (!plan_.run_all && std::ranges::all_of(of_one_size, is_stuck)) {
        withdrawals[c] = Measurement{
            .status = Status::skipped,
            .reason = fmt::format("size {} reached a limit", *of_one_size.front().subject.size)};
      }
    }
  }

  Trial run_trial(std::size_t series, const Subject& subject, const Withdrawals& withdrawals) {
    Trial trial{.series = series, .subject = subject};
    for (const auto& withdrawal : withdrawals) {
      trial.runs.emplace_back();
      if (withdrawal) trial.runs.back().push_back(*withdrawal);
    }
    if (std::ranges::none_of(trial.runs, &std::vector<Measurement>::empty)) return trial;

    budget_.check();
    trial.instance = runner_.prepare(plan_.series[series], subject);
    // Contenders take turns, so that a slow spell of the machine falls on all of them.
    for (std::size_t repeat = 0; repeat < plan_.repeats; ++repeat) {
      for (std::size_t c = 0; c < trial.runs.size(); ++c) {
        if (trial.runs[c].empty() || trial.runs[c].back().finished()) measure(trial, c);
      }
    }
    const auto is_refusal = [](const auto& runs) { return runs[0].status == Status::refused; };
    if (std::ranges::all_of(trial.runs, is_refusal)) throw InputError(trial.runs[0][0].reason);
    return trial;
  }

  void measure(Trial& trial, std::size_t c) {
    const Contender& contender = plan_.contenders[c];
    budget_.report(fmt::format("{}, {}", printable(trial.subject.name), contender.name()),
                   subjects_done_ + 1, subject_count_);
    const Measurement run = runner_.measure(trial.instance, contender, plan_.limits);
    // A run that was cut short from outside is no time-out.
    budget_.check();
    if (run.facts) trial.instance.facts = run.facts;
    trial.runs[c].push_back(run);
  }

  const Plan& plan_;
  Runner& runner_;
  const Budget& budget_;
  Results results_;
  std::size_t subject_count_ = 0;
  std::size_t subjects_done_ = 0;
};

}  // namespace

std::string_view status_name(Status status) {
  constexpr std::array<std::string_view, 8> names{"answered",   "inconclusive", "timeout",
                                                  "memory-out", "gave-up",      "refused",
                                                  "crashed",    "skipped"};
  return names.at(static_cast<std::size_t>(status));
}

std::string Measurement::outcome() const {
  if (status != Status::answered) return std::string(status_name(status));
  if (!answers) return std::string(to_text(answer));
  return fmt::format("{} answer{}", answers->certain, answers->certain == 1 ? "" : "s");
}

Results run_comparison(const Plan& plan, Runner& runner, const Budget& budget) {
  return Comparison(plan, runner, budget).run();
}

}  // namespace certus::compare
