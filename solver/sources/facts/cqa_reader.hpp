#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "solver/files/bytes.hpp"
#include "solver/sources/intake.hpp"

namespace certus {

/// Whether the first statement of a text of unknown format is a fact, a query or a declaration.
bool looks_like_facts(std::string_view text);

/// A `.cqa` file, or a file of Datalog or ASP facts. Faults throw `InputError`.
class FactFile {
 public:
  /// Reads the query; the facts wait until it is known which relations are wanted.
  FactFile(Bytes decoded_text, std::string name);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::optional<Query>& query() const { return query_; }
  /// Whether it starts with the version line that `CqaWriter` writes.
  [[nodiscard]] bool is_generated() const { return is_generated_; }

  void read_facts(Intake& intake) const;

 private:
  void check_version();
  void blank_block_comments();
  void extract_query();
  /// Overwrites all but the line feeds with spaces.
  void blank(std::size_t first, std::size_t end);

  Bytes text_;
  std::string name_;
  std::optional<Query> query_;
  bool is_generated_ = false;
};

}  // namespace certus
