#pragma once

#include <ostream>
#include <span>
#include <string_view>

#include "solver/formats/certificate_writer.hpp"
#include "solver/model/database.hpp"
#include "solver/proof/evidence.hpp"

namespace certus {

/// The statements that certificates of several kinds share.
class StatementWriter {
 public:
  StatementWriter(std::ostream& out, std::string_view kind, const Query& query,
                  const Database& database);

  StatementText& statement(std::string_view keyword) { return writer_.statement(keyword); }
  /// Spelt by `computed`, or without one by the database.
  void values(std::string_view keyword, std::span<const ElementId> values,
              const Dictionary* computed = nullptr);
  /// Names the facts by their values.
  void facts(std::span<const FactId> facts);
  /// Gives the facts of the blocks the next numbers.
  void declare(std::span<const BlockId> blocks);
  /// Writes all its parts, and gives the helpers numbers.
  void proof(const Proof& proof);
  /// Requires a declared fact.
  [[nodiscard]] Literal number(FactId fact) const { return numbers_[node_of(fact)]; }
  /// A block goes by its first fact.
  [[nodiscard]] Literal number(BlockId block) const {
    return number(database_.blocks().facts(block).front());
  }
  void finish() { writer_.finish(); }

 private:
  void rules(std::span<const NodeId> rules);
  void lemmas(const Lemmas& lemmas);
  void violation(const HallViolation& hall);

  CertificateWriter writer_;
  const Query& query_;
  const Database& database_;
  /// 0 for a node that is not declared.
  IdVector<NodeId, Literal> numbers_;
  Literal declared_ = 0;
};

}  // namespace certus
