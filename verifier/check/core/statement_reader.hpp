#pragma once

#include <absl/container/flat_hash_map.h>

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/formats/certificate_text.hpp"
#include "verifier/check/core/matcher.hpp"

namespace certus {

/// Reads the statements that name things of the data. Each method refuses what is not there.
class StatementReader {
 public:
  /// The arguments must outlive this.
  StatementReader(CertificateReader& reader, const Query& about, const Database& data,
                  const Budget& limits, std::span<const std::uint32_t> counts = {});

  CertificateReader& text;
  const Query& query;
  const Database& database;
  const Budget& budget;
  /// As `Instance::row_counts`.
  std::span<const std::uint32_t> row_counts;
  /// Spells answers.
  AnswerTexts texts;

  /// The values of the current statement, one for each head variable.
  Values answer();
  /// Reads all `fact` statements that follow.
  std::vector<FactId> read_facts();
  /// Reads `fact` statements that list whole blocks, and numbers the facts from 1.
  void read_declarations();
  /// Reads `fact` statements that list one fact of each block.
  Repair read_repair();

  [[nodiscard]] const std::vector<FactId>& declared() const { return declared_; }
  /// 0 for a fact that is not declared.
  [[nodiscard]] std::int32_t number_of(FactId fact) const { return numbers_[fact]; }
  /// The fact whose number is this word of the current statement.
  [[nodiscard]] FactId declared_fact(std::size_t word) const;

  [[nodiscard]] std::string describe(std::span<const FactId> facts) const;
  [[nodiscard]] std::string describe(const Values& answer) const;

 private:
  [[nodiscard]] Values values_from(std::size_t first_word) const;
  FactId current_fact();

  /// For each relation, its facts by the bytes of their values.
  IdVector<RelationId, absl::flat_hash_map<std::string_view, FactId>> facts_;
  std::vector<FactId> declared_;
  IdVector<FactId, std::int32_t> numbers_;
};

}  // namespace certus
