// The text is cut at fixed offsets, and a piece owns the rows that start in it. A thread splits its
// piece on the guess that the first line end in it is outside quotes. It then waits for its turn,
// in which it learns where the piece before it ended and on which line, splits again if the guess
// was wrong, and passes the turn on. Only then does it hand the rows to the sink, so the sink never
// sees a guess, and runs in parallel all the same.

#include "solver/sources/tables/table_scan.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>

#include "solver/base/assert.hpp"
#include "solver/base/parallel.hpp"
#include "solver/files/charset.hpp"
#include "solver/files/operand.hpp"
#include "solver/files/utf8.hpp"

namespace certus {
namespace {

/// What the pieces so far leave to the next.
struct ScanState {
  std::uint64_t offset = 0;
  std::uint64_t lines = 0;
  std::size_t batches = 0;
  bool is_surely_utf8 = false;
  ScanFindings findings;
};

/// The text is not UTF-8 after all, though what came before was ASCII.
struct NeedsDecoding {};
struct SampleIsComplete {};

class PieceRelay {
 public:
  PieceRelay(const TableText& text, const TableLayout& layout, const ScanRequest& request,
             const BatchSink& sink, const Budget& budget, ScanState& state)
      : text_(text),
        layout_(layout),
        request_(request),
        sink_(sink),
        budget_(budget),
        state_(state),
        name_(display_name(text.path())),
        reader_(text.open(budget)),
        origin_(state.offset),
        // Enough pieces to share out a small file, and none that outgrows the cache.
        piece_bytes_(std::clamp<std::size_t>(text.size() / 16, 64 << 10, 256 << 10)) {}

  void run() {
    const std::size_t threads = std::min(job_count(), text_.size() / piece_bytes_ + 1);
    parallel_for(request_.is_sample ? 1 : threads, [&](std::size_t) { work(); });
    reader_->check_unchanged();
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  /// Read beyond a piece, for its last row.
  static constexpr std::size_t overlap_bytes = 8 << 10;

  void work() {
    PieceSplitter splitter(layout_, request_);
    Bytes buffer;
    for (bool goes_on = true; goes_on;) {
      const std::size_t piece = next_piece_++;
      try {
        goes_on = read_piece(piece, splitter, buffer);
      } catch (...) {
        const std::scoped_lock lock(mutex_);
        if (piece < failed_piece_) {
          failed_piece_ = piece;
          failure_ = std::current_exception();
        }
        turn_changed_.notify_all();
        return;
      }
    }
  }

  /// False if there is no such piece, or an earlier one failed.
  bool read_piece(std::size_t index, PieceSplitter& splitter, Bytes& buffer) {
    budget_.check();
    // The byte before a piece tells whether a line starts with it.
    const std::size_t lead = index == 0 ? 0 : 1;
    const std::uint64_t base = origin_ + index * piece_bytes_ - lead;
    const std::size_t end = lead + piece_bytes_;
    bool is_last = reader_->read(base, end + overlap_bytes, buffer);
    if (buffer.size() <= lead) return false;
    const std::size_t guess = index == 0 ? 0 : next_line(buffer.view(), 0);
    const SplitPiece& piece = splitter.split(buffer, guess, end, is_last);
    if (!await_turn(index)) return false;

    CERTUS_ASSERT(state_.offset >= base + lead);
    const std::size_t start = state_.offset - base;
    if (start != guess) splitter.split(buffer, start, end, is_last);
    while (piece.is_cut) {
      budget_.check();
      is_last = reader_->read(base, 2 * buffer.size(), buffer);
      splitter.split(buffer, start, end, is_last);
    }
    const ScanState before = state_;
    const std::size_t row_count = piece.row_count;
    const std::exception_ptr fault = account_for(piece, buffer, start);
    state_.offset = base + piece.end;
    if (!fault) {
      reader_->release(base + end - 1);
      pass_turn();
    }

    // The rows above a fault may hold an earlier one.
    if (row_count > 0) sink_(splitter.take_batch(before.batches, before.lines));
    if (fault) std::rethrow_exception(fault);
    if (request_.is_sample && row_count > 0) throw SampleIsComplete();
    budget_.report("reading", std::min<std::uint64_t>(base, text_.size()), text_.size());
    return true;
  }

  /// Returns the piece's fault, if it has one.
  std::exception_ptr account_for(const SplitPiece& piece, const Bytes& buffer, std::size_t start) {
    const auto line_at = [&](std::size_t position) {
      return state_.lines + line_number(buffer.view().substr(start), position - start);
    };
    if (!piece.is_ascii && !text_.is_decoded() && start < buffer.size()) {
      const std::size_t end =
          piece.fault ? next_line(buffer.view(), piece.fault->position) : piece.end;
      const Utf8Survey survey = survey_utf8(buffer, start, end);
      state_.is_surely_utf8 |= survey.has_wide_character;
      // A fault at the very end may be a character that the buffer cuts.
      if (survey.first_fault < end && !(piece.fault && survey.first_fault + 4 > buffer.size())) {
        const char byte = buffer.view()[survey.first_fault];
        if (byte != '\0' && !state_.is_surely_utf8) throw NeedsDecoding();
        refuse_byte(byte, name_, line_at(survey.first_fault));
      }
    }
    if (piece.fault) {
      return std::make_exception_ptr(RowFault(name_, line_at(piece.fault->position), *piece.fault));
    }
    RowTraits& traits = state_.findings.traits;
    traits.append(piece.traits, state_.lines);
    if (piece.row_count > 0) {
      state_.findings.total_line = piece.total_line == 0 ? 0 : state_.lines + piece.total_line;
      ++state_.batches;
    }
    state_.lines += piece.line_count;
    // Where a last cell may be empty, a longer row may well have a separator within a cell.
    if (traits[RowTrait::spare_separator] == 0 || traits[RowTrait::empty_last_cell] == 0) return {};
    return std::make_exception_ptr(
        RowFault(name_, traits[RowTrait::spare_separator],
                 {.cause = uneven_row_cause(layout_.header.size() + 1, layout_)}));
  }

  bool await_turn(std::size_t piece) {
    std::unique_lock lock(mutex_);
    turn_changed_.wait(lock, [&] { return turn_ == piece || failed_piece_ < piece; });
    return failed_piece_ > piece;
  }

  void pass_turn() {
    const std::scoped_lock lock(mutex_);
    ++turn_;
    turn_changed_.notify_all();
  }

  const TableText& text_;
  const TableLayout& layout_;
  const ScanRequest& request_;
  const BatchSink& sink_;
  const Budget& budget_;
  /// Belongs to the piece whose turn it is.
  ScanState& state_;
  std::string name_;
  std::unique_ptr<TextReader> reader_;
  std::uint64_t origin_;
  std::size_t piece_bytes_;

  std::atomic<std::size_t> next_piece_{0};
  std::mutex mutex_;
  std::condition_variable turn_changed_;
  std::size_t turn_ = 0;
  std::size_t failed_piece_ = SIZE_MAX;
  std::exception_ptr failure_;
};

}  // namespace

ScanFindings scan_table(TableText& text, const TableLayout& layout, const ScanRequest& request,
                        const BatchSink& sink, const ReadContext& context) {
  ScanState state{.offset = layout.body,
                  .lines = layout.body_line - 1,
                  .is_surely_utf8 = context.options.charset.has_value()};
  while (true) {
    try {
      PieceRelay(text, layout, request, sink, context.budget, state).run();
      return state.findings;
    } catch (const SampleIsComplete&) {
      return state.findings;
    } catch (const NeedsDecoding&) {
      // This refuses the file if its header was UTF-8. Otherwise the scan goes on where it stopped.
      text.decode(context);
    }
  }
}

}  // namespace certus
