// One certain component settles the query, and nothing tells in advance which is the easy one. So
// all get a short turn, and those that are left a longer one. Of the components that turn out
// certain in one round, the first in the order of size wins, whichever thread finishes first.

#include "solver/plan/components.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>

#include "solver/base/parallel.hpp"
#include "solver/base/stage.hpp"
#include "solver/conflicts/unfold.hpp"

namespace certus {
namespace {

class Tournament {
 public:
  Tournament(ResidualProblem& problem, const SearchContext& context)
      : problem_(problem),
        conflicts_(problem.residual.conflicts),
        context_(context),
        components_(split_into_components(problem.residual)),
        extractor_(conflicts_) {
    for (const ComponentId id : components_.facts.ids()) open_.push_back({id});
    std::ranges::stable_sort(open_, {},
                             [&](const Entry& e) { return components_.facts[e.id].size(); });
  }

  Verdict run() {
    Stage stage("components");
    stage.note("{} with {} facts", open_.size(), problem_.residual.facts.size());
    for (int turn = 0; !open_.empty(); ++turn) {
      std::atomic<std::size_t> done{0};
      parallel_for(open_.size(), [&](std::size_t place) {
        if (place < winner_place_ && !context_.options.budget.expired()) give_turn(place, turn);
        if (++done % 256 == 0) context_.options.budget.report("components", done, open_.size());
      });
      if (winner_) return std::move(*winner_);
      std::erase_if(open_, [](const Entry& entry) { return entry.is_finished; });
      if (!open_.empty()) context_.options.budget.check();
    }
    if (failure_) throw LimitReached(*failure_);
    if (context_.options.want_evidence) falsified_.evidence = std::move(problem_.choices);
    return std::move(falsified_);
  }

 private:
  struct Running {
    Running(Subproblem cut, const SearchContext& context)
        : part(std::move(cut)), search(part.conflicts, context) {}

    Subproblem part;
    ComponentSearch search;
  };

  struct Entry {
    ComponentId id{};
    bool is_finished = false;
    std::unique_ptr<Running> running;
  };

  Subproblem cut(ComponentId id) {
    std::vector<Rule> rules;
    rules.reserve(components_.rules[id].size());
    for (const RuleId rule : components_.rules[id]) rules.push_back(conflicts_.rules[rule]);
    return extractor_.extract(components_.facts[id], rules);
  }

  [[nodiscard]] std::optional<Verdict> try_matched(const Subproblem& part) const {
    if (problem_.matched.empty()) return std::nullopt;
    Repair repair;
    for (const FactId fact : part.conflicts.blocks->facts()) {
      const FactId origin = part.origin(fact);
      if (problem_.matched[conflicts_.blocks->block_of(origin)] == origin) repair.push_back(fact);
    }
    if (evaluate(part.conflicts, repair).query_held) return std::nullopt;
    return Verdict{
        .answer = Answer::not_certain, .decided_by = "matching", .evidence = std::move(repair)};
  }

  void give_turn(std::size_t place, int turn) {
    const HiddenStages hidden;
    Entry& entry = open_[place];
    try {
      std::optional<Verdict> verdict;
      if (!entry.running) {
        entry.running = std::make_unique<Running>(cut(entry.id), context_);
        verdict = try_matched(entry.running->part);
      }
      if (!verdict) verdict = entry.running->search.take_turn(turn, open_.size() == 1);
      if (!verdict) return;
      record(place, std::move(*verdict));
    } catch (const LimitReached& limit) {
      // Another component may yet be certain.
      const std::scoped_lock lock(mutex_);
      failure_ = limit.what();
    }
    entry.is_finished = true;
    entry.running.reset();
  }

  void record(std::size_t place, Verdict verdict) {
    const Entry& entry = open_[place];
    const Subproblem& part = entry.running->part;
    if (const auto* repair = std::get_if<Repair>(&verdict.evidence)) {
      part.lift(*repair, *conflicts_.blocks, problem_.choices);
    }
    const std::scoped_lock lock(mutex_);
    if (verdict.answer == Answer::not_certain) {
      add_method(falsified_.decided_by, verdict.decided_by);
      if (!verdict.theorem.empty()) falsified_.theorem = verdict.theorem;
      return;
    }
    if (place > winner_place_) return;
    Evidence evidence;
    if (context_.options.want_evidence) {
      Proof proof = problem_.support(components_.facts[entry.id], components_.rules[entry.id]);
      proof.lemmas.append(std::get<Proof>(verdict.evidence).lemmas,
                          [&](Literal literal) { return part.origin(literal); });
      evidence = std::move(proof);
    }
    verdict.evidence = std::move(evidence);
    winner_ = std::move(verdict);
    winner_place_ = place;
  }

  ResidualProblem& problem_;
  const Conflicts& conflicts_;
  const SearchContext& context_;
  Components components_;
  Extractor extractor_;
  std::vector<Entry> open_;
  std::mutex mutex_;
  std::atomic<std::size_t> winner_place_{SIZE_MAX};
  std::optional<Verdict> winner_;
  Verdict falsified_{Answer::not_certain};
  std::optional<std::string> failure_;
};

}  // namespace

Verdict decide_components(ResidualProblem problem, const SearchContext& context) {
  return Tournament(problem, context).run();
}

void add_method(std::string& methods, std::string_view more) {
  if (methods == more) return;
  std::string merged;
  for (const std::string_view name : {"simplification", "matching", "cert", "sat", "enumerate"}) {
    if (methods.find(name) == std::string::npos && more.find(name) == std::string::npos) continue;
    if (!merged.empty()) merged += '+';
    merged += name;
  }
  methods = std::move(merged);
}

}  // namespace certus
