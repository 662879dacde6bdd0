#pragma once

// Runs every contender on every instance of a plan, one run at a time.

#include "bench/compare/plan.hpp"
#include "solver/base/budget.hpp"

namespace certus::compare {

enum class Status {
  answered,
  /// A one-sided algorithm ran to its end and could not tell.
  inconclusive,
  timeout,
  memory_out,
  /// At a limit of the algorithm's own.
  gave_up,
  /// The algorithm does not take this query or input.
  refused,
  crashed,
  /// Not run, because a smaller size reached a limit.
  skipped,
};

/// The names of the CSV and of JSON: "memory-out".
std::string_view status_name(Status status);

/// What a query with head variables returned.
struct AnswerCounts {
  std::uint64_t certain = 0;
  std::uint64_t undecided = 0;
  /// Of the sorted certain answers.
  std::uint64_t digest = 0;

  bool operator==(const AnswerCounts&) const = default;
};

struct Measurement {
  Status status = Status::skipped;
  Answer answer = Answer::unknown;
  std::optional<AnswerCounts> answers;
  /// Why there is no answer.
  std::string reason;
  std::string decided_by;
  /// The k that Cert_k ended at.
  std::optional<std::uint64_t> final_k;
  std::optional<std::uint64_t> facts;
  /// Of the whole process.
  double seconds = 0;
  double cpu_seconds = 0;
  /// After loading, as the process itself tells.
  std::optional<double> solve_seconds;
  std::uint64_t peak_bytes = 0;

  [[nodiscard]] bool finished() const {
    return status == Status::answered || status == Status::inconclusive;
  }
  [[nodiscard]] bool reached_limit() const {
    return status == Status::timeout || status == Status::memory_out || status == Status::gave_up;
  }
  [[nodiscard]] bool ran() const { return status != Status::refused && status != Status::skipped; }
  /// "certain", "not-certain" or "12 answers"; without an answer, the name of the status.
  [[nodiscard]] std::string outcome() const;
};

/// An instance that is ready to be solved.
struct Prepared {
  std::vector<std::string> sources;
  /// Empty if only the user's file knows it.
  std::string query;
  /// What the construction fixes.
  Answer expected = Answer::unknown;
  std::optional<std::uint64_t> facts;
};

class Runner {
 public:
  virtual ~Runner() = default;
  /// The result is valid until the next call. Throws `InputError`.
  virtual Prepared prepare(const Series& series, const Subject& subject) = 0;
  virtual Measurement measure(const Prepared& instance, const Contender& contender,
                              const Limits& limits) = 0;
};

/// All runs on one instance.
struct Trial {
  /// An index into the plan's series.
  std::size_t series = 0;
  Subject subject;
  Prepared instance;
  /// For each contender of the plan, its repeats: at least one, and none after an unfinished one.
  std::vector<std::vector<Measurement>> runs;
};

struct Results {
  Plan plan;
  /// In the plan's order.
  std::vector<Trial> trials;
  /// Why instances were left out: they could not be generated, or no contender took them.
  std::vector<std::string> input_errors;
  bool interrupted = false;
};

/// When the budget expires, returns the instances that are complete.
Results run_comparison(const Plan& plan, Runner& runner, const Budget& budget = {});

}  // namespace certus::compare
