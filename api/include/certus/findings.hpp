#pragma once

// What Certus can say about dirty data, beyond the certain answers.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace certus {

/// In which repairs an answer holds: all, some but not all, or none.
enum class Standing { certain, doubtful, impossible, unknown };

std::string_view to_text(Standing standing);

/// The probability that an answer holds when each key keeps one of its rows at random.
struct Share {
  double value = 0;
  /// 0 if the value is exact. An estimate is this close in 999 runs of 1,000.
  double error = 0;

  [[nodiscard]] bool is_exact() const { return error == 0; }
};

struct ShareOptions {
  std::uint64_t seed = 1;
  /// The least number of repairs behind an estimate. By default it falls as the data grows.
  std::optional<std::uint64_t> samples;
};

/// How much hangs on one key.
struct Stake {
  /// The doubtful answers that another choice for this key alone wins or loses, in some repair.
  std::uint32_t answers = 0;
  /// Those of them that depend on no other key.
  std::uint32_t alone = 0;
  /// An answer that involves many keys counts for all of them, so `answers` may be too high.
  bool is_upper_bound = false;
};

struct Place {
  std::string file;
  std::uint64_t line = 0;
  /// Otherwise the source has no lines, and `line` is the number of a row.
  bool is_line = true;
};

/// Rows of one key that agree.
struct Version {
  /// As its first row has them. One without text is NULL.
  std::vector<std::optional<std::string>> values;
  /// One for each row.
  std::vector<Place> places;
};

/// Rows that share a key.
struct KeyRows {
  std::string table;
  /// What `Version::values` holds. The first `key_length` are the key.
  std::vector<std::string> columns;
  std::size_t key_length = 0;
  /// The places in `columns` at which the versions differ.
  std::vector<std::size_t> differing;
  std::vector<Version> versions;
};

}  // namespace certus
