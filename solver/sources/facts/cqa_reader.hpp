#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "solver/files/bytes.hpp"
#include "solver/query/statement.hpp"
#include "solver/sources/facts/cqa_facts.hpp"

namespace certus {

/// Whether the first statement of a text of unknown format is a fact, a query or a declaration.
bool looks_like_facts(std::string_view text);

/// A `.cqa` file, or a file of Datalog or ASP facts. Faults throw `InputError`.
class FactFile {
 public:
  /// Reads the query; the facts wait until it is known which relations are wanted.
  FactFile(Bytes decoded_text, std::string name);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::optional<Statement>& query() const { return query_; }
  /// Whether it starts with the version line that `CqaWriter` writes.
  [[nodiscard]] bool is_generated() const { return is_generated_; }

  /// With spaces in place of the query and of block comments. Lines end in LF.
  [[nodiscard]] std::string_view text() const { return text_.view(); }

  [[nodiscard]] FactBatches read_facts(const Query& query, const Budget& budget) const {
    return read_fact_lines(text_, name_, query, budget);
  }

 private:
  void check_version();
  void blank_block_comments();
  void extract_query();
  /// Overwrites all but the line feeds with spaces.
  void blank(std::size_t first, std::size_t end);

  Bytes text_;
  std::string name_;
  std::optional<Statement> query_;
  bool is_generated_ = false;
};

}  // namespace certus
