#include "solver/sources/facts/cqa_writer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/files/utf8.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus {
namespace {

/// Numbers and dates need no quotes either.
bool needs_no_quotes(std::string_view value) {
  char previous = 0;
  for (const char byte : value) {
    const bool plain = is_letter(byte) || is_digit(byte) || byte == '_' || byte == '-' ||
                       (byte == '.' && previous != '.');
    if (!plain) return is_word(value);
    previous = byte;
  }
  return !value.empty();
}

void append_value(std::string& line, std::string_view value) {
  if (needs_no_quotes(value)) {
    line += value;
  } else {
    line += quote_text(value);
  }
}

void append_element(std::string& line, const Database& database, ElementId element) {
  if (element == null_element) {
    line += cqa_null;
  } else {
    append_value(line, database.dictionary().text(element));
  }
}

/// `append(i)` adds the value at position i, for the first `count` positions.
template <class Append>
void append_atom(std::string& line, const Signature& signature, std::size_t count,
                 const Append& append) {
  line += quote_unless_word(signature.name);
  line += '(';
  for (std::size_t i = 0; i <= count; ++i) {
    if (i == signature.key_length) {
      if (i > 0) line += ' ';
      line += '|';
      if (i < count) line += ' ';
    } else if (i > 0 && i < count) {
      line += ',';
    }
    if (i < count) append(i);
  }
  line += ')';
}

}  // namespace

std::string format_fact(const Database& database, FactId fact) {
  const auto values = database.values(fact);
  std::string line;
  append_atom(line, database.signatures()[database.relation_of(fact)], values.size(),
              [&](std::size_t i) { append_element(line, database, values[i]); });
  return line;
}

std::string format_block(const Database& database, BlockId block) {
  const FactId fact = database.blocks().facts(block).front();
  const Signature& signature = database.signatures()[database.relation_of(fact)];
  std::string line;
  append_atom(line, signature, std::min(signature.key_length + 1, signature.arity),
              [&](std::size_t i) {
                if (i == signature.key_length) {
                  line += "...";
                } else {
                  append_element(line, database, database.values(fact)[i]);
                }
              });
  return line;
}

CqaWriter::CqaWriter(std::ostream& out, const Query& query, std::span<const std::string> comments)
    : out_(out), signatures_(query.relations) {
  out << fmt::format("{}{}\n", cqa_version_prefix, cqa_version);
  for (const std::string& comment : comments) out << comment_lines("#", comment);
  Query by_position = query;
  for (Signature& signature : by_position.relations) {
    signature.columns.clear();
    out << fmt::format("#defined {}/{}.\n", quote_unless_word(signature.name), signature.arity);
  }
  out << (query.is_boolean() && !query.question ? "q() :- " : "") << format_query(by_position)
      << ".\n";
}

void CqaWriter::fact(RelationId relation, std::span<const std::string_view> values) {
  line_.clear();
  append_atom(line_, signatures_[relation], values.size(),
              [&](std::size_t i) { append_value(line_, values[i]); });
  line_ += ".\n";
  out_ << line_;
}

void write_cqa(std::ostream& out, const Query& query, const Database& database,
               std::span<const std::string> comments) {
  const CqaWriter preamble(out, query, comments);
  for (const FactId fact : database.blocks().facts()) out << format_fact(database, fact) << ".\n";
}

}  // namespace certus
