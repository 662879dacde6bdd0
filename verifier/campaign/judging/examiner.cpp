#include "verifier/campaign/judging/examiner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "solver/dichotomy/tripaths/tripath_output.hpp"
#include "solver/proof/certificate.hpp"
#include "verifier/campaign/judging/external_solver.hpp"
#include "verifier/campaign/judging/trial_runs.hpp"
#include "verifier/check/certificate_check.hpp"
#include "verifier/check/tripath_check.hpp"

namespace certus {
namespace {

/// What is wrong, if anything is.
using Complaint = std::optional<std::string>;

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
      outcome_.undecided = true;
    } catch (const std::bad_alloc&) {
      outcome_.undecided = true;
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
    outcome_.undecided = !outcome_.fault && (outcome_.undecided || runs_.reached_limit());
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

  /// The witness depends on no data, so it is checked with the empty database alone.
  Complaint classification() {
    const QueryClass found = examiner_.classification.query_class;
    const bool has_triangle = found == QueryClass::triangle_only;
    if (trial_.arms && (found == QueryClass::no_tripath || has_triangle)) {
      const Tripath candidate =
          most_general_candidate(*runs_.two_atoms(), trial_.arms->centre, trial_.arms->words);
      if (is_tripath(candidate) && !(has_triangle && candidate.shape == CentreShape::triangle)) {
        return fmt::format("the class is {}, yet the arms give a {}-tripath", class_name_,
                           to_text(candidate.shape));
      }
    }
    if (trial_.database.fact_count() > 0) return std::nullopt;
    outcome_.undecided = outcome_.undecided || (found == QueryClass::unknown && runs_.two_atoms());
    if (found != QueryClass::fork_tripath && !has_triangle) return std::nullopt;
    return witness(has_triangle ? "triangle-tripath" : "fork-tripath");
  }

  Complaint witness(std::string_view expected) {
    const auto& tripath = examiner_.classification.tripath;
    if (!tripath) throw LimitReached("no tripath was found");
    std::ostringstream out;
    write_tripath_certificate(out, examiner_.query, *tripath);
    const std::string text = std::move(out).str();
    try {
      CertificateReader reader(text, "tripath");
      const std::string shown = check_tripath_certificate(reader, examiner_.query).claim;
      if (shown == expected) return std::nullopt;
      return fmt::format("the class is {}, yet its witness is a {}", class_name_, shown);
    } catch (const InputError& error) {
      return fmt::format("the class is {}, yet its witness is invalid: {}", class_name_,
                         error.what());
    }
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
    for (std::size_t k = 1; k <= last; ++k) {
      const std::optional<bool> accepted = runs_.accepts(Algorithm::cert, k);
      if (accepted) note(k, *accepted);
      if (accepted != false) return std::nullopt;
    }
    return fmt::format("the class is {}, yet Cert_{} {} an instance that is certain", class_name_,
                       last, promise->with_matching ? "and not-matching reject" : "rejects");
  }

  /// Only measures: the reference is fast on gadgets that would take the solver minutes.
  void measure_without_promise() {
    for (std::size_t k = 1; k <= 3 && outcome_.needed_k == 0; ++k) {
      const std::optional<bool> accepted = k == 1 || k <= runs_.affordable_k()
                                               ? runs_.accepts(Algorithm::cert, k)
                                               : runs_.reference_accepts(k);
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
      outcome_.undecided = true;
      return std::nullopt;
    }
    if (claim.kind == Claim::Kind::matching) return runs_.accepts(Algorithm::matching);
    if (claim.kind == Claim::Kind::combined) return runs_.accepts(Algorithm::combined, claim.k);
    if (!certain) return claimed_cert_accepts(claim.k);
    std::optional<bool> accepted = false;
    for (std::size_t k = 1; k <= claim.k && accepted == false; ++k) {
      accepted = claimed_cert_accepts(k);
      if (accepted) note(k, *accepted);
    }
    return accepted;
  }

  /// The solver's Cert_3 runs out of steps on the fork gadget that defeats it.
  std::optional<bool> claimed_cert_accepts(std::size_t k) {
    const auto defined = k == 3 && !runs_.is_small() ? runs_.reference_accepts(k) : std::nullopt;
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
