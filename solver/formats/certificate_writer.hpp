#pragma once

// Writes the container that certificate_text.hpp reads.

#include <cstdint>
#include <functional>
#include <ostream>
#include <string>
#include <string_view>

#include "solver/model/query.hpp"

namespace certus {

/// Some statements of a certificate, in memory.
class StatementText {
 public:
  /// Starts a statement; the calls below add its words.
  StatementText& statement(std::string_view keyword);
  StatementText& text(std::string_view value);
  StatementText& null();
  StatementText& number(std::int64_t value);

  [[nodiscard]] std::size_t size() const { return size_; }
  /// Writes the text and forgets it.
  void drain(std::ostream& out);

 private:
  char* room_for(std::size_t count);
  StatementText& append(char separator, std::string_view word);

  std::string storage_;
  std::size_t size_ = 0;
};

class CertificateWriter {
 public:
  /// Adds to the text the statements of the items from `first` up to `end`.
  using Spell = std::function<void(StatementText& text, std::size_t first, std::size_t end)>;

  CertificateWriter(std::ostream& out, std::string_view kind, const Query& query);

  StatementText& statement(std::string_view keyword);
  /// The statements of `count` items, in order. Threads spell runs of them at the same time.
  void statements(std::size_t count, const Spell& spell);
  /// Writes `end`, without which a certificate counts as cut off.
  void finish();

 private:
  std::ostream& out_;
  StatementText pending_;
};

}  // namespace certus
