#include "solver/formats/dimacs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>

#include "solver/files/charset.hpp"
#include "solver/files/limits.hpp"
#include "solver/files/operand.hpp"
#include "solver/files/text_file.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus {
namespace {

class DimacsParser {
 public:
  DimacsParser(std::string_view text, const std::string& name) : text_(text), name_(name) {}

  DimacsFormula parse(const Budget& budget) {
    Ticker ticker(budget);
    for (std::string_view word = next_word(); !word.empty(); word = next_word()) {
      ticker.tick();
      if (word == "%") {
        read_satlib_ending();
      } else if (word == "p" || word == "P") {
        read_header();
      } else {
        add_literal(read_number(word, "a literal"));
      }
    }
    finish_clauses();
    compare_with_header();
    return std::move(formula_);
  }

 private:
  struct Header {
    std::int64_t variables = 0;
    std::int64_t clauses = 0;
  };

  /// Skips comments. Empty at the end of the text.
  std::string_view next_word() {
    while (true) {
      while (const std::size_t length = leading_space(text_.substr(position_))) position_ += length;
      if (position_ == text_.size() || (text_[position_] | 0x20) != 'c') break;
      if (in_header_) break;
      while (position_ < text_.size() && text_[position_] != '\n' && text_[position_] != '\r') {
        ++position_;
      }
    }
    const std::size_t start = position_;
    while (position_ < text_.size() &&
           (is_digit(text_[position_]) || leading_space(text_.substr(position_)) == 0)) {
      ++position_;
    }
    if (position_ > start) word_start_ = start;
    return text_.substr(start, position_ - start);
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(name_, line_number(text_, word_start_), cause);
  }

  void warn(const std::string& cause) { formula_.warnings.push_back(name_ + ": " + cause); }

  [[nodiscard]] std::int64_t read_number(std::string_view word, std::string_view what) const {
    const bool plus = word.size() > 1 && word[0] == '+' && is_digit(word[1]);
    const char* const end = word.data() + word.size();
    std::int64_t number = 0;
    const auto parsed = std::from_chars(word.data() + (plus ? 1 : 0), end, number);
    if (word.empty() || parsed.ptr != end || word == "-0") {
      fail(fmt::format("expected {}, not {}", what, excerpt(word)));
    }
    return parsed.ec == std::errc{} ? number : std::numeric_limits<std::int64_t>::max();
  }

  void check_variable(std::int64_t number) const {
    if (number > max_dimacs_variable || number < -max_dimacs_variable) {
      fail(fmt::format("variables may be numbered up to {}", max_dimacs_variable));
    }
  }

  void read_header() {
    if (header_) fail("a second header; a file holds one formula");
    if (open_clause_ || empty_clause_pending_ || !formula_.cnf.clauses.empty()) {
      fail("the header must come before the clauses");
    }
    in_header_ = true;
    if (const std::string_view kind = next_word(); lower_case(kind) != "cnf") {
      fail(fmt::format("only 'p cnf' formulas are read, not {}", excerpt(kind)));
    }
    const std::size_t line_end = text_.find_first_of("\r\n", position_);
    header_ = Header{};
    header_->variables = read_number(next_word(), "the number of variables");
    check_variable(header_->variables);
    header_->clauses = read_number(next_word(), "the number of clauses");
    in_header_ = false;
    const std::size_t end = position_;
    if (end > line_end || header_->variables < 0 || header_->clauses < 0 ||
        (!next_word().empty() && position_ <= line_end)) {
      fail("the header must read 'p cnf VARIABLES CLAUSES'");
    }
    position_ = end;
  }

  void add_literal(std::int64_t number) {
    check_variable(number);
    Cnf& cnf = formula_.cnf;
    if (empty_clause_pending_) cnf.clauses.close();
    empty_clause_pending_ = number == 0 && !open_clause_;
    if (number != 0) {
      cnf.clauses.push(static_cast<Literal>(number));
      cnf.variable_count = std::max(cnf.variable_count, static_cast<Literal>(std::abs(number)));
    } else if (open_clause_) {
      cnf.clauses.close();
    }
    open_clause_ = number != 0;
  }

  void read_satlib_ending() {
    for (std::string_view word = next_word(); !word.empty(); word = next_word()) {
      if (word != "0") fail("the formula goes on after '%', which ends it");
    }
  }

  void finish_clauses() {
    auto& clauses = formula_.cnf.clauses;
    if (open_clause_) {
      clauses.close();
      warn("the last clause does not end in 0; the file may be cut short");
    }
    if (!empty_clause_pending_) return;
    if (header_ && static_cast<std::size_t>(header_->clauses) == clauses.size()) {
      warn("the last 0 is not read as an empty clause, because the header does not count it");
    } else {
      clauses.close();
    }
  }

  void compare_with_header() {
    Cnf& cnf = formula_.cnf;
    if (!header_) {
      if (cnf.clauses.empty()) throw InputError(name_, 0, "no 'p cnf' header and no clauses");
      return warn("the 'p cnf' header is missing");
    }
    if (static_cast<std::size_t>(header_->clauses) != cnf.clauses.size()) {
      warn(fmt::format("the header announces {} clauses, but the file has {}", header_->clauses,
                       cnf.clauses.size()));
    }
    // Callers size their arrays by the count, so a claim far beyond the body is not believed.
    constexpr std::int64_t most_unused = 1'000'000;
    const std::int64_t unused = header_->variables - cnf.variable_count;
    if (unused < 0 || unused > most_unused) {
      warn(fmt::format("the header announces {} variables, but the largest is {}",
                       header_->variables, cnf.variable_count));
    } else {
      cnf.variable_count = static_cast<Literal>(header_->variables);
    }
  }

  std::string_view text_;
  const std::string& name_;
  std::size_t position_ = 0;
  std::size_t word_start_ = 0;
  std::optional<Header> header_;
  bool in_header_ = false;
  bool open_clause_ = false;
  /// Held back, because some files end in a 0 that is no clause.
  bool empty_clause_pending_ = false;
  DimacsFormula formula_;
};

}  // namespace

DimacsFormula parse_dimacs(std::string_view text, const std::string& name, const Budget& budget) {
  return DimacsParser(text, name).parse(budget);
}

DimacsFormula read_dimacs(const std::string& path, const Budget& budget) {
  const std::string name = display_name(path);
  Bytes bytes = read_bytes(path, budget);
  // Only comments hold text, so their code page does not matter; UTF-16 and Ctrl-Z do.
  if (bytes.view().find('\0') != std::string_view::npos || bytes.view().ends_with('\x1a')) {
    bytes = decode_text(std::move(bytes), name).bytes;
  }
  return parse_dimacs(bytes.view(), name, budget);
}

void write_dimacs(std::ostream& out, const Cnf& cnf, std::span<const std::string> comments) {
  for (const std::string& comment : comments) out << comment_lines("c", comment);
  out << fmt::format("p cnf {} {}\n", cnf.variable_count, cnf.clauses.size());
  std::string line;
  for (const ClauseId clause : cnf.clauses.ids()) {
    line.clear();
    for (const Literal literal : cnf.clauses[clause]) {
      std::array<char, 12> digits{};
      line.append(digits.data(), std::to_chars(digits.begin(), digits.end(), literal).ptr);
      line += ' ';
    }
    line += "0\n";
    out << line;
  }
}

}  // namespace certus
