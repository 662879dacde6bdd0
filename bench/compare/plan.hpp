#pragma once

// What a comparison is to run, and how the command line spells it.

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "certus/answer.hpp"

namespace certus::compare {

/// An algorithm of Certus with its settings, or somebody else's program.
struct Contender {
  enum class Kind {
    certus,
    /// Reads a `.cqa` file, and answers as the program of `verify --claim exec:` does.
    rival,
    /// Reads the output of `certus encode`, and answers as in the SAT competitions.
    sat_solver,
  };

  Algorithm algorithm = Algorithm::automatic;
  /// For `cert` and `combined`, which deepen k without it.
  std::optional<std::uint64_t> k;
  bool plain_encoding = false;
  Kind kind = Kind::certus;
  /// What follows "exec:" or "dimacs:".
  std::string program;

  /// "sat", "cert", "exec", "dimacs".
  [[nodiscard]] std::string_view algorithm_name() const;
  /// "sat", "sat-plain", "cert-2", "dimacs:kissat"; "cert" deepens k.
  [[nodiscard]] std::string name() const;
  bool operator==(const Contender&) const = default;
};

/// An instance, before it is generated or read.
struct Subject {
  std::string name;
  /// Of a generated instance.
  std::optional<std::uint64_t> size;
  std::optional<std::uint64_t> seed;
  /// Of the user's own instance, as `certus solve` takes them.
  std::vector<std::string> sources;
};

/// The instances that share a plot: a family by growing size, or the user's files.
struct Series {
  std::string name;
  /// The family and its flags for `certus generate`; empty for files.
  std::vector<std::string> generator;
  std::string size_label;
  std::vector<Subject> subjects;

  [[nodiscard]] bool is_family() const { return !generator.empty(); }
};

struct Limits {
  double seconds = 10;
  std::optional<std::uint64_t> megabytes;
};

struct Plan {
  std::vector<Series> series;
  std::vector<Contender> contenders;
  Limits limits;
  std::size_t repeats = 1;
  /// Whether a contender still gets larger sizes after it reached a limit on every seed of one.
  bool run_all = false;
};

// All of these throw `InputError`.

/// Reads "4,6", "4..9", "10..50+10" and "100..10000x10". The result is sorted, without repeats.
std::vector<std::uint64_t> parse_numbers(std::string_view list, std::string_view option,
                                         std::uint64_t lowest);

/// Both lists are separated by commas. `cert` and `combined` appear once for each of `ks`, in
/// which "auto" stands for deepening. A program that cannot be found is refused.
std::vector<Contender> parse_contenders(std::string_view algorithms,
                                        const std::optional<std::string>& ks);

/// `spec` is NAME[:OPTION=VALUE]..., with `sizes` or an option of the family. Its own sizes take
/// precedence over `sizes`, and those over the family's defaults.
Series family_series(std::string_view spec, const std::optional<std::string>& sizes,
                     std::span<const std::uint64_t> seeds);

/// Each operand is an instance, or, if `together`, all are one. A folder stands for its tables
/// and its query.cqa.
Series file_series(std::span<const std::string> operands, bool together);

}  // namespace certus::compare
