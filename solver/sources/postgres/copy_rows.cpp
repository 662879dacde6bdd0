#include "solver/sources/postgres/copy_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <exception>
#include <mutex>
#include <numeric>
#include <optional>
#include <vector>

#include "solver/base/assert.hpp"
#include "solver/base/parallel.hpp"
#include "solver/files/limits.hpp"

namespace certus {
namespace {

/// COPY TO writes only these escapes, and never octal or hexadecimal ones.
char unescaped_byte(char letter) {
  constexpr std::string_view letters = "bfnrtv";
  const std::size_t at = letters.find(letter);
  return at == std::string_view::npos ? letter : "\b\f\n\r\t\v"[at];
}

/// Undoes the escapes in place.
Cell escaped_cell(char* start, const char* end) {
  if (std::string_view(start, end) == "\\N") return {start, 0, true};
  char* out = start;
  for (const char* in = start; in != end; ++in) {
    *out++ = *in == '\\' && in + 1 != end ? unescaped_byte(*++in) : *in;
  }
  return {start, static_cast<std::uint32_t>(out - start), false};
}

/// Whole lines, and the memory for their cells, which a thread uses again and again.
struct CopyPiece {
  std::string text;
  std::size_t index = 0;
  std::vector<std::uint64_t> lines;
  std::vector<std::vector<Cell>> columns;

  void deliver(const BatchSink& sink, const std::string& place) {
    const bool may_hold_nul = text.find('\0') != std::string::npos;
    const std::size_t size = text.size();
    text.append(Cell::padding, '\0');
    for (std::vector<Cell>& column : columns) column.resize(lines.size());
    char* next = text.data();
    for (std::size_t row = 0; row < lines.size(); ++row) {
      for (std::size_t i = 0; i < columns.size(); ++i) {
        char* const start = next;
        bool is_escaped = false;
        for (; *next != '\t' && *next != '\n'; ++next) is_escaped |= *next == '\\';
        if ((*next == '\n') != (i + 1 == columns.size())) {
          throw InputError(place, 0,
                           fmt::format("row {} came with another number of cells than {}",
                                       lines[row], columns.size()));
        }
        columns[i][row] = is_escaped ? escaped_cell(start, next)
                                     : Cell{start, static_cast<std::uint32_t>(next - start), false};
        ++next;
      }
    }
    CERTUS_ASSERT(columns.empty() || next == text.data() + size);
    sink({index, lines, {columns.begin(), columns.end()}, may_hold_nul});
  }
};

class CopyScan {
 public:
  CopyScan(const CopyInput& input, const std::string& place, const Budget& budget)
      : input_(input), place_(place), budget_(budget) {}

  void work(std::size_t column_count, const BatchSink& sink) {
    CopyPiece piece;
    piece.columns.resize(column_count);
    try {
      while (receive(piece)) piece.deliver(sink, place_);
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      has_ended_ = true;
      // Earlier pieces are already in other hands, so this does not depend on the threads.
      if (fault_ && faulty_piece_ < piece.index) return;
      fault_ = std::current_exception();
      faulty_piece_ = piece.index;
    }
  }

  void rethrow_first_fault() const {
    if (fault_) std::rethrow_exception(fault_);
  }

 private:
  bool receive(CopyPiece& piece) {
    constexpr std::size_t piece_bytes = std::size_t{1} << 19;
    const std::scoped_lock lock(mutex_);
    if (has_ended_) return false;
    // Until the input has answered, so that nobody asks it again after a fault.
    has_ended_ = true;
    piece.index = piece_count_++;
    std::string& text = piece.text = unfinished_line_;
    std::size_t whole = 0;
    bool has_more = true;
    while (has_more && whole < piece_bytes) {
      const std::size_t known = text.size();
      has_more = input_(text);
      const std::size_t last = std::string_view(text).substr(known).rfind('\n');
      if (last != std::string_view::npos) whole = known + last + 1;
      if (text.size() - known > max_line_bytes || text.size() - whole > max_line_bytes) {
        throw InputError(place_, 0, long_line_cause());
      }
    }
    unfinished_line_.assign(text, whole);
    if (!has_more && !unfinished_line_.empty()) throw InputError(place_, 0, "a row was cut short");
    text.resize(whole);
    piece.lines.resize(std::ranges::count(text, '\n'));
    std::iota(piece.lines.begin(), piece.lines.end(), row_count_ + 1);
    row_count_ += piece.lines.size();
    budget_.check();
    budget_.report("reading rows", row_count_);
    has_ended_ = !has_more;
    return true;
  }

  const CopyInput& input_;
  const std::string& place_;
  const Budget& budget_;
  std::mutex mutex_;
  std::string unfinished_line_;
  std::size_t piece_count_ = 0;
  std::uint64_t row_count_ = 0;
  bool has_ended_ = false;
  std::exception_ptr fault_;
  std::size_t faulty_piece_ = 0;
};

}  // namespace

void scan_copy_rows(const CopyInput& input, std::size_t column_count, const BatchSink& sink,
                    const std::string& place, const Budget& budget) {
  // One sender cannot keep more of them busy.
  constexpr std::size_t most_threads = 4;
  CopyScan scan(input, place, budget);
  parallel_for(std::min(job_count(), most_threads),
               [&](std::size_t) { scan.work(column_count, sink); });
  scan.rethrow_first_fault();
}

}  // namespace certus
