#include "solver/sources/facts/cqa_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/files/charset.hpp"
#include "solver/files/limits.hpp"
#include "solver/files/utf8.hpp"
#include "solver/sources/facts/cqa_facts.hpp"
#include "solver/sources/facts/cqa_statement.hpp"
#include "solver/sources/facts/cqa_writer.hpp"

namespace certus {
namespace {

std::size_t start_of_line(std::string_view text, std::size_t position) {
  return text.rfind('\n', position) + 1;
}

std::size_t end_of_line(std::string_view text, std::size_t position) {
  return std::min(text.find('\n', position), text.size());
}

}  // namespace

bool looks_like_facts(std::string_view text) {
  if (text.starts_with(cqa_version_prefix)) return true;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    if (line.starts_with("#defined ") || line.starts_with("%*")) return true;
    Scanner in(line);
    if (in.at_end()) continue;
    if (outline_line(line).has_arrow) return true;
    // "Staff (2024)" is the title of a table.
    if (in.take_word().empty() || !in.rest().starts_with('(')) return false;
    const std::string_view statement = trimmed(line.substr(0, outline_line(line).comment));
    return statement.ends_with(").") ||
           (statement.ends_with(')') && statement.find(')') == statement.size() - 1);
  }
  return false;
}

FactFile::FactFile(Bytes decoded_text, std::string name)
    : text_(std::move(decoded_text)), name_(std::move(name)) {
  end_lines_with_line_feeds(text_);
  check_version();
  blank_block_comments();
  extract_query();
}

void FactFile::check_version() {
  const std::string_view line = text_.view().substr(0, end_of_line(text_.view(), 0));
  if (!line.starts_with(cqa_version_prefix)) return;
  const std::string_view version = trimmed(line.substr(cqa_version_prefix.size()));
  if (version.empty() || !std::ranges::all_of(version, is_digit)) return;
  if (version != std::to_string(cqa_version)) {
    throw InputError(name_, 1,
                     fmt::format("this is version {} of the .cqa format, but this Certus reads "
                                 "version {}",
                                 excerpt(version), cqa_version));
  }
  is_generated_ = true;
}

void FactFile::blank(std::size_t first, std::size_t end) {
  std::replace_if(
      text_.data() + first, text_.data() + end, [](char byte) { return byte != '\n'; }, ' ');
}

void FactFile::blank_block_comments() {
  const std::string_view text = text_.view();
  for (std::size_t from = 0, open = 0; (open = text.find("%*", from)) != std::string_view::npos;) {
    // Looking back no further than `from` keeps this linear when a line has many comments.
    const std::size_t start = from + start_of_line(text.substr(from), open - from);
    if (start + outline_line(text.substr(start, open + 1 - start)).comment != open) {
      // That one is quoted or commented out, but a real one may follow on its line.
      from = end_of_line(text, open);
      open = start + outline_line(text.substr(start, from - start)).comment;
      if (!text.substr(open).starts_with("%*")) continue;
    }
    const std::size_t close = text.find("*%", open + 2);
    if (close == std::string_view::npos) return;
    from = close + 2;
    blank(open, from);
  }
}

void FactFile::extract_query() {
  const std::string_view text = text_.view();
  // Several rules are a union.
  std::string rules;
  for (std::size_t colon = text.find(':'); colon != std::string_view::npos;) {
    if (!text.substr(colon).starts_with(":-") && !text.substr(colon).starts_with(":−")) {
      colon = text.find(':', colon + 1);
      continue;
    }
    const std::size_t start = start_of_line(text, colon);
    std::size_t end = end_of_line(text, colon);
    if (end - start > max_line_bytes) {
      throw InputError(name_, line_number(text, start), long_line_cause());
    }
    LineOutline outline = outline_line(text.substr(start, end - start));
    if (!outline.has_arrow) {
      colon = text.find(':', end);
      continue;
    }
    while (outline.is_continued && end < text.size()) {
      const std::size_t next = end + 1;
      end = end_of_line(text, next);
      const std::string_view line = text.substr(next, end - next);
      if (!Scanner(line).at_end()) outline = outline_line(line);
    }
    rules += rules.empty() ? "" : "\n";
    rules += text.substr(start, end - start);
    try {
      // Rule by rule, to know the line of a fault. The limit on atoms keeps that cheap.
      query_ = Statement::parse(rules);
    } catch (const InputError& error) {
      throw InputError(name_, line_number(text, start),
                       (query_ ? "a file holds one query; " : "") + std::string(error.what()));
    }
    blank(start, end);
    colon = text.find(':', end);
  }
}

}  // namespace certus
