#pragma once

// The container of every certificate: a line of version, one of kind, one of query, in version 2
// the query's tables, then statements of a keyword and words, and `end`.
// docs/internals/certificate-format.md describes each kind.

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "certus/error.hpp"
#include "solver/query/statement.hpp"

namespace certus {

inline constexpr std::string_view certificate_magic = "certus-certificate";
/// Plain atoms are still written as version 1.
inline constexpr int certificate_version = 2;
inline constexpr std::string_view certificate_null = "NULL";

/// A certificate that does not prove its claim. The message gives file, line and cause.
class InvalidCertificate : public InputError {
 public:
  using InputError::InputError;
};

class CertificateReader {
 public:
  struct Word {
    std::string_view text;
    bool is_null = false;
  };

  /// `text` must outlive the reader. Throws `InputError` if it is no certificate or a newer one,
  /// and from then on `InvalidCertificate`.
  CertificateReader(std::string_view text, std::string file);

  [[nodiscard]] const std::string& kind() const { return kind_; }
  /// The query that the certificate claims to be about.
  [[nodiscard]] const Query& query() const { return query_; }
  /// The same, before it is bound.
  [[nodiscard]] const Statement& statement() const { return *statement_; }
  /// What the user declares, and the certificate's keys and types for all else.
  [[nodiscard]] Schema completed(Schema given) const;
  /// A query under those declarations, without data.
  [[nodiscard]] Query bound(const Statement& statement, const Schema& given = {}) const;

  /// The current statement. It is `end` after the last one, where `advance` must not be called.
  [[nodiscard]] std::string_view keyword() const { return keyword_; }
  [[nodiscard]] bool at(std::string_view wanted) const { return keyword_ == wanted; }
  /// Valid until `advance`.
  [[nodiscard]] const std::vector<Word>& words() const { return words_; }
  /// Refuses a word that is missing, or no number from `low` to `high`.
  [[nodiscard]] std::int64_t number(std::size_t word, std::int64_t low, std::int64_t high) const;
  void expect(std::string_view wanted) const;
  void advance();

  /// Throws `InvalidCertificate` for the current line.
  [[noreturn]] void refuse(const std::string& cause) const;

 private:
  void read_query(const std::string& text, bool has_tables);
  bool read_statement();
  std::string_view read_quoted(std::string_view& line);

  std::string_view rest_;
  std::string file_;
  std::size_t line_ = 0;
  std::string kind_;
  std::optional<Statement> statement_;
  std::vector<Table> tables_;
  Query query_;
  std::string_view keyword_;
  std::vector<Word> words_;
  std::deque<std::string> unescaped_;
};

}  // namespace certus
