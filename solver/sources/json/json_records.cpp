// simdjson takes a document of at most 4 GB, and does not say on which line a fault is. Finding the
// rows first gives each its line, and lets threads parse them.

#include "solver/sources/json/json_records.hpp"

#include "solver/files/limits.hpp"

namespace certus {
namespace {

class RecordFinder {
 public:
  RecordFinder(std::string_view text, const std::string& name, const Budget& budget)
      : text_(text), name_(name), ticker_(budget) {}

  std::vector<JsonRecord> find() && {
    if (!take('[')) {
      while (skip_space()) add_record();
      return std::move(records_);
    }
    if (!take(']')) {
      do {
        add_record();
      } while (take(','));
      if (!take(']')) {
        fail(line_, skip_space() ? "a comma or ] must follow a row" : "the array is never closed");
      }
    }
    if (skip_space()) fail(line_, "there is more text after the array");
    return std::move(records_);
  }

 private:
  [[noreturn]] void fail(std::uint64_t line, const std::string& cause) const {
    throw InputError(name_, line, cause);
  }

  /// False at the end. Files that were joined leave byte-order marks between their rows.
  bool skip_space() {
    constexpr std::string_view mark = "\ufeff";
    while (next_ < text_.size()) {
      const char byte = text_[next_];
      if (byte == ' ' || byte == '\t' || byte == '\r' || byte == '\n' || byte == '\x1a') {
        line_ += byte == '\n' ? 1 : 0;
        ++next_;
      } else if (text_.substr(next_).starts_with(mark)) {
        next_ += mark.size();
      } else {
        return true;
      }
    }
    return false;
  }

  bool take(char wanted) {
    const bool is_there = skip_space() && text_[next_] == wanted;
    next_ += is_there ? 1 : 0;
    return is_there;
  }

  [[nodiscard]] std::string cause_of_missing_row() const {
    if (next_ == text_.size()) return "the array is never closed";
    const char byte = text_[next_];
    if (byte == '/' || byte == '#' || byte == '`') return "JSON has no comments; remove this line";
    if (byte == ',' || byte == ']') return "there is a spare comma or bracket";
    return R"(a row must be a JSON object, such as {"id": 1})";
  }

  void add_record() {
    if (!take('{')) fail(line_, cause_of_missing_row());
    const std::size_t start = next_ - 1;
    const std::uint64_t line = line_;
    for (std::size_t depth = 1; depth > 0; ++next_) {
      if (next_ == text_.size()) fail(line, "this object is never closed");
      const char byte = text_[next_];
      if (byte == '"') skip_string();
      if (byte == '{' || byte == '[') ++depth;
      if (byte == '}' || byte == ']') --depth;
      if (byte == '\n') ++line_;
    }
    if (next_ - start > max_line_bytes) fail(line, long_line_cause());
    records_.push_back({text_.substr(start, next_ - start), line});
    ticker_.tick();
    ticker_.budget().check_memory(2 * records_.size() * sizeof(JsonRecord), name_);
  }

  /// Moves to the closing quote.
  void skip_string() {
    for (++next_; next_ < text_.size() && text_[next_] != '\n'; ++next_) {
      if (text_[next_] == '"') return;
      if (text_[next_] == '\\') ++next_;
    }
    fail(line_, "a string is not closed on its line");
  }

  std::string_view text_;
  const std::string& name_;
  Ticker ticker_;
  std::size_t next_ = 0;
  std::uint64_t line_ = 1;
  std::vector<JsonRecord> records_;
};

}  // namespace

std::vector<JsonRecord> find_json_records(std::string_view text, const std::string& name,
                                          const Budget& budget) {
  return RecordFinder(text, name, budget).find();
}

}  // namespace certus
