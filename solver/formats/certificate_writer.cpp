#include "solver/formats/certificate_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <vector>

#include "solver/base/parallel.hpp"
#include "solver/formats/certificate_question.hpp"
#include "solver/formats/certificate_text.hpp"
#include "solver/query/atoms/query_text.hpp"

namespace certus {
namespace {

constexpr auto needs_certificate_quotes = [] {
  std::array<bool, 256> table{};
  for (std::size_t byte = 0; byte < table.size(); ++byte) {
    table[byte] = byte <= ' ' || byte == '"' || byte == '\\' || byte == 0x7f;
  }
  return table;
}();

std::string quoted_certificate_word(std::string_view value) {
  std::string word = "\"";
  for (const char byte : value) {
    const auto code = static_cast<unsigned char>(byte);
    if (byte != ' ' && needs_certificate_quotes[code]) {
      word += fmt::format("\\x{:02x}", code);
    } else {
      word += byte;
    }
  }
  return word + '"';
}

}  // namespace

inline char* StatementText::room_for(std::size_t count) {
  if (size_ + count > storage_.size()) storage_.resize(2 * (size_ + count));
  return storage_.data() + size_;
}

inline StatementText& StatementText::append(char separator, std::string_view word) {
  char* next = room_for(word.size() + 1);
  *next++ = separator;
  std::ranges::copy(word, next);
  size_ += word.size() + 1;
  return *this;
}

StatementText& StatementText::statement(std::string_view keyword) { return append('\n', keyword); }

StatementText& StatementText::text(std::string_view value) {
  char* next = room_for(value.size() + 1);
  *next++ = ' ';
  bool needs_quotes = value.empty() || value == certificate_null;
  for (const char byte : value) {
    needs_quotes |= needs_certificate_quotes[static_cast<unsigned char>(byte)];
    *next++ = byte;
  }
  if (needs_quotes) return append(' ', quoted_certificate_word(value));
  size_ += value.size() + 1;
  return *this;
}

StatementText& StatementText::null() { return append(' ', certificate_null); }

StatementText& StatementText::number(std::int64_t value) {
  constexpr std::size_t longest = 24;
  char* const start = room_for(longest);
  *start = ' ';
  size_ += std::to_chars(start + 1, start + longest, value).ptr - start;
  return *this;
}

void StatementText::drain(std::ostream& out) {
  out << std::string_view(storage_.data(), size_);
  size_ = 0;
}

CertificateWriter::CertificateWriter(std::ostream& out, std::string_view kind, const Query& query)
    : out_(out) {
  out_ << certificate_magic;
  pending_.number(query.question ? certificate_version : 1);
  statement("kind").text(kind);
  statement("query").text(format_query(query));
  if (query.question) write_tables(*this, *query.question);
}

StatementText& CertificateWriter::statement(std::string_view keyword) {
  if (pending_.size() > (1 << 16)) pending_.drain(out_);
  return pending_.statement(keyword);
}

void CertificateWriter::statements(std::size_t count, const Spell& spell) {
  constexpr std::size_t items_per_run = 4096;
  constexpr std::size_t runs_per_round = 16;
  if (count <= items_per_run) return spell(pending_, 0, count);
  pending_.drain(out_);
  std::vector<StatementText> spelt(runs_per_round);
  std::vector<StatementText> ready(runs_per_round);
  const auto write_ready = [&] {
    for (StatementText& text : ready) text.drain(out_);
  };
  for (std::size_t round = 0; round < count; round += runs_per_round * items_per_run) {
    // The first task writes what the last round spelt.
    parallel_for(1 + runs_per_round, [&](std::size_t task) {
      if (task == 0) return write_ready();
      const std::size_t first = std::min(count, round + (task - 1) * items_per_run);
      // Neighbours in the vector would share a cache line between threads.
      StatementText text = std::move(spelt[task - 1]);
      spell(text, first, std::min(count, first + items_per_run));
      spelt[task - 1] = std::move(text);
    });
    std::swap(spelt, ready);
  }
  write_ready();
}

void CertificateWriter::finish() {
  pending_.drain(out_);
  out_ << "\nend\n";
}

}  // namespace certus
