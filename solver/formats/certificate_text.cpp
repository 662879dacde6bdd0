#include "solver/formats/certificate_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "solver/formats/certificate_question.hpp"
#include "solver/query/lowering/lower.hpp"

namespace certus {
namespace {

bool is_certificate_blank(char byte) { return byte == ' ' || byte == '\t' || byte == '\r'; }

}  // namespace

CertificateReader::CertificateReader(std::string_view text, std::string file)
    : rest_(text), file_(std::move(file)) {
  if (!rest_.starts_with(certificate_magic) || !read_statement() || !at(certificate_magic)) {
    throw InputError(
        file_, 1, fmt::format("not a certificate: it does not begin with '{}'", certificate_magic));
  }
  const auto version = number(0, 1, INT64_MAX);
  if (version > certificate_version) {
    throw InputError(file_, 1, fmt::format("format version {} needs a newer Certus", version));
  }
  const auto header_value = [&](std::string_view name) {
    advance();
    expect(name);
    if (words_.size() != 1) refuse(fmt::format("'{}' takes one word", name));
    return std::string(words_[0].text);
  };
  kind_ = header_value("kind");
  read_query(header_value("query"), version >= 2);
}

void CertificateReader::read_query(const std::string& text, bool has_tables) {
  const std::size_t query_line = line_;
  try {
    statement_ = Statement::parse(text);
    if (!has_tables && !statement_->plain()) refuse("version 1 has only queries of plain atoms");
    advance();
    if (has_tables) {
      expect("table");
      tables_ = read_tables(*this, statement_->relations());
    }
    query_ = bound(*statement_);
  } catch (const InvalidCertificate&) {
    throw;
  } catch (const InputError& error) {
    throw InvalidCertificate(file_, query_line, error.what());
  }
}

Schema CertificateReader::completed(Schema given) const {
  std::vector<Table> others = tables_;
  std::erase_if(others,
                [&](const Table& table) { return given.find_table(table.name) != nullptr; });
  given.tables.insert(given.tables.end(), others.begin(), others.end());
  return given;
}

Query CertificateReader::bound(const Statement& statement, const Schema& given) const {
  if (statement.plain() && tables_.empty()) return *statement.plain();
  return lower(statement.bind(completed(given))).query;
}

std::int64_t CertificateReader::number(std::size_t word, std::int64_t low,
                                       std::int64_t high) const {
  if (word >= words_.size()) refuse(fmt::format("'{}' lacks a number", keyword_));
  const std::string_view digits = words_[word].text;
  const char* const end = digits.data() + digits.size();
  std::int64_t value = 0;
  const auto parsed = std::from_chars(digits.data(), end, value);
  if (parsed.ec != std::errc{} || parsed.ptr != end || value < low || value > high) {
    refuse(fmt::format("'{:.40}' is not a number from {} to {}", digits, low, high));
  }
  return value;
}

void CertificateReader::expect(std::string_view wanted) const {
  if (!at(wanted)) refuse(fmt::format("expected '{}', found '{:.40}'", wanted, keyword_));
}

void CertificateReader::advance() {
  if (!read_statement()) refuse("the certificate is cut off before its 'end'");
  if (at("end") && (!words_.empty() || read_statement())) refuse("text follows the 'end'");
}

void CertificateReader::refuse(const std::string& cause) const {
  throw InvalidCertificate(file_, line_, cause);
}

bool CertificateReader::read_statement() {
  words_.clear();
  unescaped_.clear();
  while (!rest_.empty()) {
    std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(rest_.size(), line.size() + 1));
    ++line_;
    if (line.starts_with('#')) continue;
    while (!line.empty()) {
      if (is_certificate_blank(line.front())) {
        line.remove_prefix(1);
      } else if (line.front() == '"') {
        words_.push_back({read_quoted(line)});
      } else {
        const std::string_view word(line.begin(), std::ranges::find_if(line, is_certificate_blank));
        words_.push_back({word, word == certificate_null});
        line.remove_prefix(word.size());
      }
    }
    if (words_.empty()) continue;
    keyword_ = words_.front().text;
    words_.erase(words_.begin());
    return true;
  }
  return false;
}

std::string_view CertificateReader::read_quoted(std::string_view& line) {
  const std::size_t closing = line.find('"', 1);
  if (closing == std::string_view::npos) refuse("a quotation mark is not closed");
  std::string_view quoted = line.substr(1, closing - 1);
  line.remove_prefix(closing + 1);
  if (quoted.find('\\') == std::string_view::npos) return quoted;
  std::string& value = unescaped_.emplace_back();
  while (!quoted.empty()) {
    if (quoted.front() != '\\') {
      value += quoted.front();
      quoted.remove_prefix(1);
      continue;
    }
    unsigned char byte = 0;
    if (quoted.size() < 4 || quoted[1] != 'x' ||
        std::from_chars(quoted.data() + 2, quoted.data() + 4, byte, 16).ptr != quoted.data() + 4) {
      refuse("a backslash is not followed by x and two hexadecimal digits");
    }
    value += static_cast<char>(byte);
    quoted.remove_prefix(4);
  }
  return value;
}

}  // namespace certus
