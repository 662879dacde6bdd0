#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "solver/base/random.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/sources/facts/cqa_writer.hpp"
#include "solver/sources/loader/load.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test::io {

using Texts = std::vector<std::string>;

/// All facts in their order, joined by spaces.
inline std::string facts_of(const Instance& instance) {
  std::string text;
  for (const FactId fact : instance.database.blocks().facts()) {
    text += (text.empty() ? "" : " ") + format_fact(instance.database, fact);
  }
  return text;
}

inline std::string warnings_of(const Instance& instance) {
  std::string text;
  for (const std::string& warning : instance.warnings) text += warning + '\n';
  return text;
}

inline std::vector<Texts> rows_of(const Database& database) {
  std::vector<Texts> rows;
  for (const FactId fact : database.blocks().facts()) {
    Texts& row = rows.emplace_back();
    for (const ElementId value : database.values(fact)) {
      row.emplace_back(database.dictionary().text(value));
    }
  }
  return rows;
}

inline Instance load_csv(std::string_view query, std::string_view bytes,
                         const LoadOptions& options = {}) {
  return load_bytes({parse_query(query)}, "t.csv", bytes, options);
}

inline Instance load_files(std::string_view query, const Texts& sources,
                           const LoadOptions& options = {}) {
  return load_instance({parse_query(query)}, sources, options);
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t i = text.find(from); i != std::string::npos;
       i = text.find(from, i + to.size())) {
    text.replace(i, from.size(), to);
  }
  return text;
}

/// Requires that "é" is the only character outside ASCII.
inline std::string widened(const std::string& text, std::size_t unit_bytes, bool big_endian) {
  std::string bytes;
  for (const char byte : replaced(text, "é", "\xe9")) {
    const std::string zeros(unit_bytes - 1, '\0');
    bytes += big_endian ? zeros + byte : byte + zeros;
  }
  return bytes;
}

struct Form {
  std::string name;
  std::string bytes;
};

/// The encodings and line ends that every reader takes.
inline std::vector<Form> saved_forms(const std::string& text) {
  return {{"clean", text},
          {"CRLF", replaced(text, "\n", "\r\n")},
          {"CR", replaced(text, "\n", "\r")},
          {"CR CR LF", replaced(text, "\n", "\r\r\n")},
          {"no last newline", text.substr(0, text.size() - 1)},
          {"empty lines", "\n" + replaced(text, "\n", "\n \n")},
          {"Ctrl-Z at the end", text + "\x1a"},
          {"UTF-8 with a byte-order mark", "\ufeff" + text},
          {"UTF-16LE", "\xff\xfe" + widened(text, 2, false)},
          {"UTF-16BE", "\xfe\xff" + widened(text, 2, true)},
          {"UTF-16LE without a mark", widened(text, 2, false)},
          {"UTF-16BE without a mark", widened(text, 2, true)},
          {"UTF-32LE", std::string("\xff\xfe\0\0", 4) + widened(text, 4, false)},
          {"Windows-1252", replaced(text, "é", "\xe9")}};
}

/// A short text made of the pieces that readers and writers treat specially.
inline std::string awkward_text(Random& random) {
  static const Texts pieces{
      "a",  "B",  "7",  "007", "-", ".",  " ",   ",",    ";",      "|",
      "\t", "\n", "\r", "\"",  "'", "\\", "#",   "%*",   "*%",     "(",
      ")",  ":-", "=",  "é",   "“", "’",  "\\N", "sep=", "\u00a0", "longer_than_a_word"};
  std::string text;
  for (std::size_t count = random.below(4); count > 0; --count) text += random.pick(pieces);
  return text;
}

}  // namespace certus::test::io
