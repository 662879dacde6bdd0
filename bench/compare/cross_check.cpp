#include "bench/compare/cross_check.hpp"

#include <fmt/core.h>

namespace certus::compare {
namespace {

struct Claim {
  const Contender* contender = nullptr;
  const Measurement* run = nullptr;

  [[nodiscard]] std::string text() const {
    if (run->status == Status::answered) {
      return fmt::format("{} says {}", contender->name(), run->outcome());
    }
    if (!run->answers) return contender->name() + " is inconclusive";
    return fmt::format("{} says {} to {} answers", contender->name(), run->answers->certain,
                       run->answers->certain + run->answers->undecided);
  }
};

bool should_prove_as_much(const Contender& stronger, const Contender& weaker) {
  // Nothing is known of when another program gives up.
  if (stronger.kind != Contender::Kind::certus) return false;
  return stronger == weaker || (stronger.algorithm == weaker.algorithm && stronger.k && weaker.k &&
                                *stronger.k >= *weaker.k);
}

/// Not symmetric: callers try both orders.
bool contradicts(const Claim& one, const Claim& other) {
  const Measurement& a = *one.run;
  const Measurement& b = *other.run;
  if (a.answers && b.answers) {
    if (a.status == Status::answered && b.status == Status::answered) return a.answers != b.answers;
    return a.answers->certain > b.answers->certain + b.answers->undecided;
  }
  return a.answer == Answer::certain &&
         (b.answer == Answer::not_certain ||
          (b.answer == Answer::unknown && should_prove_as_much(*other.contender, *one.contender)));
}

std::optional<std::string> first_contradiction(std::span<const Claim> claims, Answer expected) {
  for (const Claim& claim : claims) {
    const Answer answer = claim.run->answer;
    if (expected == Answer::unknown || answer == Answer::unknown || answer == expected) continue;
    return fmt::format("{}, but the instance is {} by construction", claim.text(),
                       to_text(expected));
  }
  for (const Claim& one : claims) {
    for (const Claim& other : claims) {
      if (!contradicts(one, other)) continue;
      const bool looks_equal = one.run->outcome() == other.run->outcome();
      return fmt::format("{}, but {}{}", one.text(), other.text(),
                         looks_equal ? ", and they differ" : "");
    }
  }
  return std::nullopt;
}

}  // namespace

std::vector<RunFault> cross_check(const Results& results) {
  std::vector<RunFault> faults;
  for (std::size_t t = 0; t < results.trials.size(); ++t) {
    const Trial& trial = results.trials[t];
    std::vector<Claim> claims;
    for (std::size_t c = 0; c < trial.runs.size(); ++c) {
      const Contender& contender = results.plan.contenders[c];
      for (const Measurement& run : trial.runs[c]) {
        if (run.finished()) claims.push_back({&contender, &run});
        if (run.status != Status::crashed) continue;
        faults.push_back({RunFault::Kind::crash, t,
                          fmt::format("{} crashed: {}", contender.name(), run.reason)});
      }
    }
    if (const auto description = first_contradiction(claims, trial.instance.expected)) {
      faults.push_back({RunFault::Kind::disagreement, t, *description});
    }
  }
  return faults;
}

Answer agreed_answer(const Trial& trial) {
  Answer agreed = trial.instance.expected;
  for (const auto& runs : trial.runs) {
    for (const Measurement& run : runs) {
      if (run.answer == Answer::unknown) continue;
      if (agreed != Answer::unknown && agreed != run.answer) return Answer::unknown;
      agreed = run.answer;
    }
  }
  return agreed;
}

}  // namespace certus::compare
