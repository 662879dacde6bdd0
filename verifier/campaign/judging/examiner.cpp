// SAT gives the answer of an instance, and each check holds something else against it. Algorithms
// run only when a check asks, and once. A limit never passes a check: it leaves the trial
// undecided.

#include "verifier/campaign/judging/examiner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "solver/proof/certificate.hpp"
#include "verifier/campaign/judging/class_checks.hpp"
#include "verifier/campaign/judging/external_solver.hpp"
#include "verifier/campaign/judging/trial_runs.hpp"
#include "verifier/check/certificate_check.hpp"

namespace certus {
namespace {

bool has_model(const Cnf& formula) {
  const auto clauses = formula.clauses.ids();
  for (std::uint32_t values = 0; values >> formula.variable_count == 0; ++values) {
    const auto is_true = [&](Literal literal) {
      return (values >> (std::abs(literal) - 1) & 1) == (literal > 0 ? 1 : 0);
    };
    const auto holds = [&](ClauseId id) {
      return std::ranges::any_of(formula.clauses[id], is_true);
    };
    if (std::all_of(clauses.begin(), clauses.end(), holds)) return true;
  }
  return false;
}

bool has_few_repairs(const Blocks& blocks) {
  constexpr std::size_t most_repairs = 4096;
  std::size_t repairs = 1;
  for (const BlockId block : blocks.ids()) {
    repairs *= blocks.facts(block).size();
    if (repairs > most_repairs) return false;
  }
  return true;
}

class Checks {
 public:
  Checks(const Examiner& examiner, const Trial& trial)
      : examiner_(examiner),
        trial_(trial),
        runs_(examiner, trial.database),
        class_name_(to_text(examiner.classification.query_class)) {}

  /// A subject that throws is at fault; a user's program that cannot be started is not.
  std::optional<Fault> first_fault(std::span<const Check> checks) {
    const bool is_program = examiner_.claim.kind == Claim::Kind::program;
    try {
      for (const Check check : checks) {
        if (Complaint complaint = make(check)) return Fault{check, std::move(*complaint)};
      }
    } catch (const LimitReached&) {
      outcome_.undecided = Obstacle::other;
    } catch (const std::bad_alloc&) {
      outcome_.undecided = Obstacle::other;
    } catch (const std::exception& error) {
      if (is_program) throw;
      return Fault{Check::crash, fmt::format("an algorithm threw: {}", error.what())};
    }
    return std::nullopt;
  }

  Outcome conclude(std::optional<Fault> fault) && {
    constexpr std::size_t difficulty_per_k = 1000;
    outcome_.fault = std::move(fault);
    outcome_.answer = runs_.known_answer();
    if (runs_.obstacle()) outcome_.undecided = runs_.obstacle();
    if (outcome_.fault) outcome_.undecided.reset();
    outcome_.nontrivial = survives_simplification(examiner_.query, trial_.database);
    if (outcome_.nontrivial && !outcome_.undecided) {
      outcome_.difficulty = 1 + difficulty_per_k * outcome_.rejected_k + runs_.deepest_derivation();
    }
    return std::move(outcome_);
  }

 private:
  Complaint make(Check check) {
    switch (check) {
      case Check::classification: return classification();
      case Check::oracle: return oracle();
      case Check::certificate: return certificates();
      case Check::hardness: return hardness();
      case Check::soundness: return soundness();
      case Check::monotonicity: return monotonicity();
      case Check::completeness: return completeness();
      case Check::definition: return definition();
      case Check::claim_accepts: return claim_errs_on(Answer::not_certain);
      case Check::claim_rejects: return claim_errs_on(Answer::certain);
      case Check::crash: break;
    }
    return examiner_.claim.kind == Claim::Kind::program ? program_reply().malfunction : Complaint{};
  }

  /// The witness depends on no data, so it is checked with the simplest databases alone.
  [[nodiscard]] Complaint classification() const {
    const Classification& found = examiner_.classification;
    if (trial_.arms) return check_class_against_arms(examiner_.query, found, *trial_.arms);
    if (trial_.database.fact_count() > 0 && trial_.generator != canonical_generator) {
      return std::nullopt;
    }
    return check_class_by_witness(examiner_.query, found);
  }

  Complaint oracle() {
    const Answer answer = runs_.answer();
    const auto against = [&](const Verdict& other, std::string_view name) -> Complaint {
      if (answer == Answer::unknown || other.answer == Answer::unknown || other.answer == answer) {
        return std::nullopt;
      }
      return fmt::format("SAT says {}, yet {} says {}", to_text(answer), name,
                         to_text(other.answer));
    };
    if (has_few_repairs(trial_.database.blocks())) {
      return against(runs_.run(Algorithm::enumerate), "enumeration");
    }
    return runs_.is_small() ? against(runs_.plain_sat(), "the plain encoding") : std::nullopt;
  }

  Complaint certificates() {
    if (Complaint complaint = certificate_of(runs_.run(Algorithm::sat), "SAT")) return complaint;
    if (!runs_.is_small() || runs_.answer() != Answer::certain) return std::nullopt;
    if (Complaint complaint = certificate_of(runs_.run(Algorithm::cert, 2), "Cert_2"))
      return complaint;
    if (!runs_.has_matching()) return std::nullopt;
    return certificate_of(runs_.run(Algorithm::matching), "not-matching");
  }

  Complaint certificate_of(const Verdict& verdict, std::string_view name) {
    if (verdict.answer == Answer::unknown) return std::nullopt;
    if (std::holds_alternative<std::monostate>(verdict.evidence)) {
      return fmt::format("{} gave no evidence for its answer", name);
    }
    std::ostringstream text;
    write_certificate(text, examiner_.query, trial_.database, verdict.evidence);
    try {
      const std::string shown =
          check_certificate(text.str(), examiner_.query, trial_.database).claim;
      if (shown == to_text(verdict.answer)) return std::nullopt;
      return fmt::format("{} says {}, yet certifies {}", name, to_text(verdict.answer), shown);
    } catch (const InputError& error) {
      return fmt::format("the certificate of {} is invalid: {}", name, error.what());
    }
  }

  Complaint hardness() {
    if (!trial_.formula || runs_.answer() == Answer::unknown) return std::nullopt;
    const bool satisfiable = has_model(*trial_.formula);
    if (satisfiable == (runs_.answer() == Answer::not_certain)) return std::nullopt;
    return fmt::format("the class is {} and the formula is {}satisfiable, yet D[phi] is {}",
                       class_name_, satisfiable ? "" : "un", to_text(runs_.answer()));
  }

  Complaint soundness() {
    if (runs_.answer() != Answer::not_certain) return std::nullopt;
    for (std::size_t k = 1; k <= runs_.affordable_k(); ++k) {
      if (runs_.accepts(Algorithm::cert, k) == true) {
        return fmt::format("Cert_{} accepts an instance that is not certain", k);
      }
    }
    if (runs_.has_matching() && runs_.accepts(Algorithm::matching) == true) {
      return "not-matching accepts an instance that is not certain";
    }
    return std::nullopt;
  }

  Complaint monotonicity() {
    for (std::size_t k = 1; k < runs_.affordable_k(); ++k) {
      if (runs_.accepts(Algorithm::cert, k) == true &&
          runs_.accepts(Algorithm::cert, k + 1) == false) {
        return fmt::format("Cert_{} accepts, yet Cert_{} does not", k, k + 1);
      }
    }
    return std::nullopt;
  }

  Complaint completeness() {
    if (runs_.answer() != Answer::certain) return std::nullopt;
    const bool unmatched = runs_.has_matching() && runs_.accepts(Algorithm::matching) != false;
    if (runs_.has_matching() && !unmatched && runs_.graph() && is_clique_database(*runs_.graph())) {
      return "not-matching rejects a clique-database that is certain";
    }
    const auto& promise = examiner_.classification.algorithm;
    if (!promise || (promise->with_matching && unmatched)) {
      measure_without_promise();
      if (promise) outcome_.needed_k = 0;
      return std::nullopt;
    }
    // With a fact for every block, Cert_k is complete for any query.
    const auto last = std::min<std::uint64_t>(promise->k, trial_.database.blocks().block_count());
    if (deepened(last, [&](std::size_t k) { return runs_.accepts(Algorithm::cert, k); }) != false) {
      return std::nullopt;
    }
    return fmt::format("the class is {}, yet Cert_{} {} an instance that is certain", class_name_,
                       last, promise->with_matching ? "and not-matching reject" : "rejects");
  }

  /// What `accepts` says of a certain instance at `last`, or at a smaller k that accepts. From 3 on
  /// a smaller k only measures, and a rejection there can cost far more than the answer at `last`.
  template <class Accepts>
  std::optional<bool> deepened(std::size_t last, const Accepts& accepts) {
    for (std::size_t k = 1; k <= last; ++k) {
      const bool only_measures = k > 2 && k < last;
      const std::optional<bool> accepted = only_measures ? soon_accepts(k) : accepts(k);
      if (!accepted) return only_measures ? accepts(last) : std::nullopt;
      note(k, *accepted);
      if (*accepted) return true;
    }
    return false;
  }

  /// The reference is fast on gadgets that would take the solver minutes.
  std::optional<bool> soon_accepts(std::size_t k) {
    if (k <= runs_.affordable_k()) return runs_.accepts(Algorithm::cert, k);
    return k <= 3 ? runs_.reference_accepts(k) : runs_.soon_accepts(k);
  }

  /// On a hard query every k fails somewhere, so only an open one is worth a larger k.
  void measure_without_promise() {
    const bool is_open = examiner_.classification.complexity == Complexity::unknown;
    const std::size_t last = is_open ? examiner_.query.atoms.size() + 3 : 3;
    for (std::size_t k = 1; k <= last && outcome_.needed_k == 0; ++k) {
      const std::optional<bool> accepted = soon_accepts(k);
      if (!accepted) return;
      note(k, *accepted);
    }
  }

  void note(std::size_t k, bool accepted) {
    (accepted ? outcome_.needed_k : outcome_.rejected_k) = k;
  }

  Complaint definition() {
    if (runs_.answer() != Answer::certain) return std::nullopt;
    for (std::size_t k = 2; k <= runs_.affordable_k(); ++k) {
      const std::optional<bool> found = runs_.accepts(Algorithm::cert, k);
      const std::optional<bool> defined = runs_.reference_accepts(k);
      if (found && defined && found != defined) {
        return fmt::format("Cert_{} {}, yet by its definition it {}", k,
                           *found ? "accepts" : "rejects", *found ? "rejects" : "accepts");
      }
    }
    if (!runs_.is_small() || !runs_.has_matching()) return std::nullopt;
    const std::optional<bool> cert = runs_.accepts(Algorithm::cert, 2);
    const std::optional<bool> matching = runs_.accepts(Algorithm::matching);
    if (cert && matching && runs_.accepts(Algorithm::combined, 2) == !(*cert || *matching)) {
      return "the combined algorithm differs from Cert_2 or not-matching";
    }
    return std::nullopt;
  }

  Complaint claim_errs_on(Answer truth) {
    if (runs_.answer() != truth) return std::nullopt;
    const bool certain = truth == Answer::certain;
    if (claim_accepts(certain) != !certain) return std::nullopt;
    return fmt::format("{} {} an instance that is {}certain", to_text(examiner_.claim),
                       certain ? "rejects" : "accepts", certain ? "" : "not ");
  }

  std::optional<bool> claim_accepts(bool certain) {
    const Claim& claim = examiner_.claim;
    if (claim.kind == Claim::Kind::program) {
      const Answer answer = program_reply().answer;
      if (answer != Answer::unknown) return answer == Answer::certain;
      outcome_.undecided = program_reply().timed_out ? Obstacle::timeout : Obstacle::other;
      return std::nullopt;
    }
    if (claim.kind == Claim::Kind::matching) return runs_.accepts(Algorithm::matching);
    if (claim.kind == Claim::Kind::combined) return runs_.accepts(Algorithm::combined, claim.k);
    // Cert_k is sound, so this can only catch the solver out, and is not worth a long fixpoint.
    if (!certain) {
      const std::size_t k = std::min(claim.k, std::max<std::size_t>(runs_.affordable_k(), 2));
      return k > runs_.affordable_k() ? soon_accepts(k).value_or(false)
                                      : runs_.accepts(Algorithm::cert, k);
    }
    if (claim.k == 3 && !runs_.is_small() && runs_.reference_accepts(3) == false) {
      note(3, false);
      return false;
    }
    return deepened(claim.k, [&](std::size_t k) { return claimed_cert_accepts(k); });
  }

  /// The solver's Cert_3 runs out of steps on the gadgets that defeat it, and Cert_2 is slow there.
  std::optional<bool> claimed_cert_accepts(std::size_t k) {
    const bool is_costly = (k == 2 || k == 3) && examiner_.claim.k > 2 && !runs_.is_small();
    const auto defined = is_costly ? runs_.reference_accepts(k) : std::nullopt;
    return defined ? defined : runs_.accepts(Algorithm::cert, k);
  }

  const ProgramReply& program_reply() {
    if (!reply_) {
      reply_ = ask_program(examiner_.claim.program, examiner_.limits.program_seconds,
                           examiner_.query, trial_.database);
    }
    return *reply_;
  }

  const Examiner& examiner_;
  const Trial& trial_;
  TrialRuns runs_;
  std::string_view class_name_;
  std::optional<ProgramReply> reply_;
  Outcome outcome_;
};

std::span<const Check> checks_of(const Claim& claim) {
  static constexpr std::array of_theorems{
      Check::classification, Check::oracle,       Check::certificate,  Check::hardness,
      Check::soundness,      Check::monotonicity, Check::completeness, Check::definition};
  static constexpr std::array of_conjecture{Check::claim_accepts, Check::claim_rejects,
                                            Check::crash};
  if (claim.kind == Claim::Kind::theorems) return of_theorems;
  return of_conjecture;
}

}  // namespace

Outcome Examiner::examine(const Trial& trial) const {
  Checks checks(*this, trial);
  std::optional<Fault> fault = checks.first_fault(checks_of(claim));
  // What a stop cut short must not be counted, or a resumed run would differ.
  Budget{}.check();
  return std::move(checks).conclude(std::move(fault));
}

std::optional<Fault> Examiner::fails(const Trial& trial, Check check) const {
  const std::array just_one{check};
  std::optional<Fault> fault =
      Checks(*this, trial).first_fault(check == Check::crash ? checks_of(claim) : just_one);
  Budget{}.check();
  return fault && fault->check == check ? fault : std::nullopt;
}

Trial Examiner::reduction_of(Cnf formula) const {
  return {subject.reduce(query, classification, formula), "reduction", std::move(formula)};
}

}  // namespace certus
