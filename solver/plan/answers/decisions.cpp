// One join serves all candidates. Two passes over its rules settle most of them, a greedy search
// refutes most of the rest that are not certain, and each of the others is a Boolean problem on its
// own lineage of rules.

#include "solver/plan/answers/decisions.hpp"

#include <algorithm>
#include <bit>

#include "solver/base/assert.hpp"
#include "solver/base/parallel.hpp"
#include "solver/base/stage.hpp"
#include "solver/plan/answers/answers_recorder.hpp"
#include "solver/plan/answers/greedy_refuter.hpp"
#include "solver/plan/automatic.hpp"
#include "solver/plan/components.hpp"
#include "solver/plan/one_sided.hpp"
#include "solver/plan/oracle.hpp"

namespace certus {
namespace {

/// As the count of atoms that a proof lists for each rule: the recorder adds the rules itself.
constexpr std::size_t no_rules_in_proof = 0;

/// The evidence of a "certain" is a `Proof` whose lemmas refute the lineage.
Verdict decide_lineage(const Conflicts& lineage, LazyClassification& classification,
                       const SolveOptions& options) {
  if (options.algorithm == Algorithm::automatic)
    return solve_automatically(lineage, no_rules_in_proof, {classification, options});
  if (options.algorithm == Algorithm::sat && options.encoding == Encoding::compact) {
    return solve_with_sat(lineage, no_rules_in_proof, options);
  }
  if (options.algorithm == Algorithm::cert || options.algorithm == Algorithm::combined) {
    Verdict verdict = solve_with_cert(lineage, classification, options);
    if (const auto* derivation = std::get_if<Derivation>(&verdict.evidence)) {
      verdict.evidence = Proof{.lemmas = lemmas_of(*derivation)};
    }
    return verdict;
  }
  const Solutions solutions = unfold_solutions(lineage, options.budget);
  Verdict verdict = solve_listed(*lineage.blocks, solutions, options);
  if (auto* proof = std::get_if<Proof>(&verdict.evidence)) {
    Lemmas lemmas;
    for (const SolutionId id : solutions.ids()) lemmas.add_forbidden(solutions[id]);
    lemmas.append(proof->lemmas, std::identity{});
    proof->lemmas = std::move(lemmas);
  }
  return verdict;
}

class CandidateDecider {
 public:
  CandidateDecider(const Query& query, const Database& database, const Candidates& candidates,
                   const SolveOptions& options)
      : query_(query),
        options_(options),
        classification_(query, database),
        candidates_(candidates),
        conflicts_(candidates.conflicts) {
    result_.answers.assign(candidates.count, Answer::not_certain);
  }

  Decisions run() && {
    apply_shared_passes();
    if (!open_.empty() && certain_) apply_greedy_refuter();
    if (!open_.empty()) decide_open_candidates();
    if (recorder_) result_.evidence = std::move(*recorder_).finish(certain(), query_.atoms.size());
    return std::move(result_);
  }

 private:
  [[nodiscard]] const CertainNodes* certain() const { return certain_ ? &*certain_ : nullptr; }

  void apply_shared_passes() {
    Stage stage("shared passes");
    std::optional<SampleRepairs> samples;
    parallel_for_if(conflicts_.rules.size() > 4096, 2, [&](std::size_t pass) {
      if (pass == 0) samples.emplace(conflicts_);
      if (pass == 1 && options_.algorithm == Algorithm::automatic) {
        certain_.emplace(conflicts_, candidates_.covering);
      }
    });
    if (certain_) result_.decided_by = "simplification";
    if (options_.want_evidence) {
      recorder_.emplace(conflicts_, candidates_.width, samples->repair(0));
    }
    unsigned used_samples = 1;
    for (const CandidateId candidate : candidates_.ids()) {
      const NodeId node = candidates_.node(candidate);
      if (const unsigned lacking = samples->lacking(node); lacking != 0) {
        CERTUS_ASSERT(!certain_ || !certain_->holds(node));
        if (!recorder_ || (lacking & used_samples) != 0) continue;
        used_samples |= 1U << std::countr_zero(lacking);
        recorder_->add_repair(samples->repair(std::countr_zero(lacking)));
      } else if (certain_ && certain_->holds(node)) {
        result_.answers[candidate] = Answer::certain;
        if (recorder_) recorder_->add_certain(node);
      } else {
        open_.push_back(candidate);
      }
    }
    if (!open_.empty()) background_ = samples->repair(0);
    stage.note("{} of {} candidates left", open_.size(), candidates_.count);
  }

  void apply_greedy_refuter() {
    Stage stage("greedy refutation");
    const auto refutations = refute_greedily(open_, candidates_, *certain_,
                                             recorder_ ? &background_ : nullptr, options_.budget);
    auto next = refutations.begin();
    std::erase_if(open_, [&](CandidateId candidate) {
      if (next == refutations.end() || next->candidate != candidate) return false;
      if (recorder_) recorder_->add_refuted(candidates_.values(candidate), next->changes);
      ++next;
      return true;
    });
    stage.note("{} candidates left", open_.size());
  }

  /// Works in waves of about the size of the whole problem. Lineages that add up to more overlap,
  /// so after each wave one of its repairs is tried on all candidates that are left.
  void decide_open_candidates() {
    Stage stage("lineages");
    LineageBuilder builder(conflicts_, certain());
    const std::size_t total = open_.size();
    stage.note("{} candidates", total);
    std::ranges::reverse(open_);
    std::size_t work = 0;
    while (!open_.empty() && !options_.budget.expired()) {
      options_.budget.report("candidates", total - open_.size(), total);
      constexpr std::size_t most_lineages = 4096;
      std::vector<CandidateId> wave;
      std::vector<Lineage> lineages;
      while (!open_.empty() && work <= conflicts_.rules.size() && lineages.size() < most_lineages) {
        wave.push_back(open_.back());
        open_.pop_back();
        work += lineages.emplace_back(builder.build(candidates_.node(wave.back()))).rules.size();
      }
      const bool tries_repair = work > conflicts_.rules.size();
      if (tries_repair) work = 0;
      const std::vector<Verdict> verdicts = decide_wave(lineages, tries_repair);
      for (std::size_t i = 0; i < wave.size(); ++i) record(wave[i], lineages[i], verdicts[i]);
      if (tries_repair && !open_.empty()) try_largest_repair(lineages, verdicts);
    }
    for (const CandidateId candidate : open_) result_.answers[candidate] = Answer::unknown;
    if (open_.empty()) return;
    result_.reason = Budget::expiry_reason();
    result_.limit_reached = true;
  }

  std::vector<Verdict> decide_wave(const std::vector<Lineage>& lineages, bool wants_repairs) {
    SolveOptions options = options_;
    options.budget.progress = nullptr;
    std::vector<Verdict> verdicts(lineages.size());
    parallel_for(lineages.size(), [&](std::size_t i) {
      const HiddenStages hidden;
      try {
        verdicts[i] = decide_lineage(lineages[i].part.conflicts, classification_, options);
        if (wants_repairs && !options.want_evidence && verdicts[i].answer == Answer::not_certain) {
          SolveOptions with_repair = options;
          with_repair.want_evidence = true;
          verdicts[i].evidence =
              decide_lineage(lineages[i].part.conflicts, classification_, with_repair).evidence;
        }
      } catch (const LimitReached& limit) {
        verdicts[i] = {.reason = limit.what(), .limit_reached = true};
      }
    });
    return verdicts;
  }

  void record(CandidateId candidate, const Lineage& lineage, const Verdict& verdict) {
    result_.answers[candidate] = verdict.answer;
    if (verdict.answer == Answer::unknown) {
      result_.reason = verdict.reason;
      result_.limit_reached = result_.limit_reached || verdict.limit_reached;
      return;
    }
    add_method(result_.decided_by, verdict.decided_by);
    if (!recorder_) return;
    if (verdict.answer == Answer::certain) {
      recorder_->add_certain(lineage, std::get<Proof>(verdict.evidence).lemmas);
    } else {
      recorder_->add_refuted(candidates_.values(candidate), lineage,
                             std::get<Repair>(verdict.evidence));
    }
  }

  void try_largest_repair(const std::vector<Lineage>& lineages,
                          const std::vector<Verdict>& verdicts) {
    std::optional<std::size_t> largest;
    for (std::size_t i = 0; i < lineages.size(); ++i) {
      if (!std::holds_alternative<Repair>(verdicts[i].evidence)) continue;
      if (!largest || lineages[i].rules.size() > lineages[*largest].rules.size()) largest = i;
    }
    if (!largest) return;
    lineages[*largest].part.lift(std::get<Repair>(verdicts[*largest].evidence), *conflicts_.blocks,
                                 background_);
    const auto holds = evaluate(conflicts_, background_).holds;
    const auto is_refuted = [&](CandidateId id) { return !holds[raw(candidates_.node(id))]; };
    if (std::erase_if(open_, is_refuted) > 0 && recorder_) recorder_->add_repair(background_);
  }

  const Query& query_;
  const SolveOptions& options_;
  LazyClassification classification_;
  const Candidates& candidates_;
  const Conflicts& conflicts_;
  std::optional<CertainNodes> certain_;
  std::optional<AnswersRecorder> recorder_;
  std::vector<CandidateId> open_;
  /// Supplies the blocks outside a lineage. It starts as the first repair of the evidence.
  Repair background_;
  Decisions result_;
};

}  // namespace

Decisions decide_each(const Query& query, const Database& database, const Candidates& candidates,
                      const SolveOptions& options) {
  return CandidateDecider(query, database, candidates, options).run();
}

}  // namespace certus
