#include "solver/formats/certificate_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "solver/query/atoms/query_text.hpp"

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
  if (const auto version = number(0, 1, INT64_MAX); version > certificate_version) {
    throw InputError(file_, 1, fmt::format("format version {} needs a newer Certus", version));
  }
  const auto header_value = [&](std::string_view name) {
    advance();
    expect(name);
    if (words_.size() != 1) refuse(fmt::format("'{}' takes one word", name));
    return std::string(words_[0].text);
  };
  kind_ = header_value("kind");
  const std::string query_text = header_value("query");
  try {
    query_ = parse_query(query_text);
  } catch (const InputError& error) {
    refuse(error.what());
  }
  advance();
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
