#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "solver/sources/columns/spelling.hpp"

namespace certus {

/// How to read the cells of a column.
struct ColumnFormat {
  enum class Basis : std::uint8_t {
    /// All cells are known to fit, or must.
    settled,
    /// The type is declared, and the spelling is taken to be the standard one.
    declared,
    /// Inferred from the first rows.
    sample,
  };

  Type type;
  Spelling spelling{};
  Basis basis = Basis::settled;

  /// Nothing if the cell does not fit, or shows that the basis misled.
  [[nodiscard]] std::optional<Value> read(std::string_view text) const;
};

/// A cell to show in a message.
struct NotedCell {
  std::size_t part = 0;
  std::uint64_t line = 0;
  std::string text;
};

/// What the cells of a column say about its type and spelling. The order in which they are added
/// does not matter.
class ColumnProfile {
 public:
  /// A message about a cell, without the cell's place and the column's name.
  struct Remark {
    NotedCell cell;
    std::string text;
  };

  struct Conclusion {
    ColumnFormat format;
    std::optional<Remark> error{};
    std::optional<Remark> warning{};
    /// Whether more cells could change it in a way that `ColumnFormat::read` would not notice.
    bool is_doubtful = false;
  };

  /// With a declared type, only the spelling is open.
  explicit ColumnProfile(std::optional<Type> declared = std::nullopt) : declared_(declared) {}

  /// Requires cells in the order of their lines; profiles of other cells can be merged.
  void add(std::string_view text, std::size_t part, std::uint64_t line);
  void merge(const ColumnProfile& other);
  /// Whether it is text, or at fault, whatever follows.
  [[nodiscard]] bool is_final() const { return fitting_ == 0; }

  [[nodiscard]] Conclusion conclude(const LoadOptions& options) const;
  /// The first cell that keeps the column from having a type like `wanted`.
  [[nodiscard]] std::optional<NotedCell> obstacle(const Type& wanted) const;

 private:
  enum Reading : std::uint8_t {
    integer,
    point,
    comma,
    day_first,
    month_first,
    day_first_time,
    month_first_time,
    boolean,
    reading_count
  };

  [[nodiscard]] bool fits(Reading reading) const { return (fitting_ >> reading & 1) != 0; }
  /// These return the readings that fit the cell, and set `differ` if two give different values.
  unsigned read_as_number(std::string_view text, bool& differ);
  unsigned read_as_date(std::string_view text, bool& differ);
  unsigned read_as_declared(std::string_view text, bool& differ) const;
  [[nodiscard]] Conclusion conclude_number(const LoadOptions& options) const;
  [[nodiscard]] Conclusion conclude_date(const LoadOptions& options) const;

  friend struct ColumnFormat;

  std::optional<Type> declared_;
  unsigned fitting_ = (1U << reading_count) - 1;
  bool has_value_ = false;
  /// Under a point and under a comma.
  std::array<std::size_t, 2> widest_scale_{};
  bool has_exponent_ = false;
  bool has_comma_ = false;
  bool has_local_date_ = false;
  bool has_zone_ = false;
  /// The first cell that each reading does not fit, that two read differently, and that looks like
  /// a null. The last is left out of all else.
  std::array<std::optional<NotedCell>, reading_count> misfits_;
  std::optional<NotedCell> ambiguous_;
  std::optional<NotedCell> null_marker_;
};

/// What a message says after showing a cell that its declared type does not read.
std::string unfit_cell_cause(std::string_view text, const Type& type);

}  // namespace certus
