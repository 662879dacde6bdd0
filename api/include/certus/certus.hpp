#pragma once

// The library's interface. Queries, data and certificates are the texts that the program reads
// and writes. Bad input throws `InputError`. Threads may share a `Problem`.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "certus/answer.hpp"
#include "certus/classify.hpp"
#include "certus/error.hpp"
#include "certus/read_options.hpp"

namespace certus {

/// A query and its data, which never change. Copies are cheap.
class Problem {
 public:
  /// `query` is SQL or atoms; an empty one stands for the one in the data. Each source is a path,
  /// `TABLE=PATH` or a PostgreSQL address.
  static Problem load(std::string_view query, const std::vector<std::string>& sources,
                      const ReadOptions& options = {});
  /// From the text of a `.cqa` file.
  static Problem parse(std::string_view text, std::string_view query = {});
  /// D[phi] for a coNP-complete query: certain exactly if the DIMACS formula is unsatisfiable.
  static Problem reduce(std::string_view query, std::string_view dimacs);
  /// An instance of a family of `certus generate`. An empty `query` stands for the family's own.
  static Problem generate(std::string_view family, std::uint64_t size, std::uint64_t seed = 1,
                          std::string_view query = {});

  [[nodiscard]] std::string query() const;
  /// The names of the answers' columns; none for a Boolean query.
  [[nodiscard]] std::vector<std::string> columns() const;
  [[nodiscard]] std::size_t fact_count() const;
  [[nodiscard]] std::size_t block_count() const;
  /// What looked suspicious while the data was read.
  [[nodiscard]] const std::vector<std::string>& warnings() const;
  /// As a `.cqa` file.
  [[nodiscard]] std::string text() const;

 private:
  struct Contents;
  friend struct ProblemAccess;
  explicit Problem(std::shared_ptr<const Contents> contents) : contents_(std::move(contents)) {}

  std::shared_ptr<const Contents> contents_;
};

struct Options {
  Algorithm algorithm = Algorithm::automatic;
  /// For `cert` and `combined`, which otherwise deepen k from 1.
  std::optional<std::size_t> k;
  std::optional<double> timeout_seconds;
  /// Bounds each structure that can outgrow the data.
  std::optional<std::size_t> memory_bytes;
  bool want_certificate = false;
};

struct Result {
  Answer answer = Answer::unknown;
  std::string decided_by;
  /// Why the answer is unknown.
  std::string reason;
  /// Empty unless it was wanted and the answer is known.
  std::string certificate;
};

/// Whether a Boolean query holds in every repair. A limit gives `Answer::unknown`.
Result solve(const Problem& problem, const Options& options = {});

struct Answers {
  /// A value without text is NULL.
  using Row = std::vector<std::optional<std::string>>;

  std::vector<Row> rows;
  /// The candidates at which a limit was reached.
  std::vector<Row> undecided;
  std::string certificate;
};

/// The answers in every repair, or in some, sorted. Both throw `LimitReached` if a limit is reached
/// before the candidates are known.
Answers certain_answers(const Problem& problem, const Options& options = {});
Answers possible_answers(const Problem& problem, const Options& options = {});

struct CheckResult {
  bool valid = false;
  /// What a valid certificate establishes, such as "certain".
  std::string claim;
  /// That in a sentence, or why the certificate is invalid.
  std::string message;
};

/// Validates a certificate against the problem's query and data.
CheckResult check(std::string_view certificate, const Problem& problem);
/// Validates a certificate against files, with the query, keys and types that it names itself.
CheckResult check_files(std::string_view certificate, const std::vector<std::string>& sources,
                        const ReadOptions& options = {});
/// Validates a tripath or a gadget against a query.
CheckResult check(std::string_view certificate, std::string_view query);

std::string_view version();

}  // namespace certus
