#pragma once

#include <ostream>
#include <span>
#include <string>
#include <string_view>

#include "solver/model/database.hpp"

namespace certus {

inline constexpr std::string_view cqa_version_prefix = "# certus cqa ";
inline constexpr int cqa_version = 1;
/// How a `.cqa` file spells `null_element`.
inline constexpr std::string_view cqa_null = "\\N";

/// As in a `.cqa` file, without the full stop: `R(a | "two words")`.
std::string format_fact(const Database& database, FactId fact);
/// The relation and key of a block: `R(a | ...)`.
std::string format_block(const Database& database, BlockId block);

/// Streams a `.cqa` file: the format's version, the comments, the query, then a fact a line.
/// Every relation is declared, so it may stay empty. Columns are bound by position.
class CqaWriter {
 public:
  CqaWriter(std::ostream& out, const Query& query, std::span<const std::string> comments = {});
  void fact(RelationId relation, std::span<const std::string_view> values);

 private:
  std::ostream& out_;
  IdVector<RelationId, Signature> signatures_;
  std::string line_;
};

void write_cqa(std::ostream& out, const Query& query, const Database& database,
               std::span<const std::string> comments = {});

}  // namespace certus
