// The first rows are split under each usual separator. Under each, the rows above the header are
// counted off as a title, and the reading that splits the rest most evenly wins.

#include "solver/sources/tables/table_layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "solver/files/operand.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/sources/names.hpp"

namespace certus {
namespace {

constexpr std::size_t sampled_rows = 100;
constexpr std::size_t sampled_bytes = std::size_t{1} << 20;
constexpr std::size_t most_title_rows = 30;
constexpr std::size_t most_compared_names = 64;

/// The sample goes on beyond the part of the text that was read.
struct HeadTooShort {};

struct SampleRow : TableRow {
  bool before_blank = false;
};

/// The first rows of the table under one separator, without the blank ones.
struct Reading {
  char separator = ',';
  std::vector<SampleRow> rows;
  /// The number of rows above the header, or above the data if there is no header.
  std::size_t title_rows = 0;

  [[nodiscard]] const SampleRow& top() const { return rows[title_rows]; }
  [[nodiscard]] std::span<const SampleRow> below_top() const {
    return std::span(rows).subspan(title_rows + 1);
  }
};

std::size_t filled_cells(const TableRow& row) {
  return row.cells.size() - std::ranges::count_if(row.cells, &std::string::empty);
}

bool looks_like_number(std::string_view cell) {
  return std::ranges::any_of(cell, is_digit) &&
         cell.find_first_not_of("0123456789+-.,:/ ") == std::string_view::npos;
}

/// Whether both hold digits and differ in nothing else, as "k1" and "k22" do.
bool differ_only_in_digits(std::string left, std::string right) {
  return std::erase_if(left, is_digit) > 0 && std::erase_if(right, is_digit) > 0 && left == right;
}

bool has_names(const TableRow& row, std::span<const std::string> names) {
  return !names.empty() && std::ranges::none_of(names, [&](const std::string& name) {
    return match_name(name, row.cells).empty();
  });
}

class LayoutFinder {
 public:
  LayoutFinder(const TableText::Head& head, const std::string& path, Quoting quoting,
               const TableHint& hint, const LoadOptions& options)
      : text_(head.bytes.view()),
        is_whole_(head.is_whole),
        path_(path),
        quoting_(quoting),
        hint_(hint),
        options_(options),
        has_header_(options.header) {}

  TableLayout find() {
    std::optional<char> stated = skip_preamble();
    if (options_.separator) stated = options_.separator;
    if (is_generator_output(path_, hint_)) {
      stated = stated.value_or('|');
      has_header_ = false;
      const Reading rows = read_with(*stated);
      has_header_ =
          options_.header && !rows.rows.empty() && has_names(rows.top(), hint_.declared_names);
    }
    const Reading reading = stated ? read_with(*stated) : choose_reading();
    if (reading.rows.empty()) {
      if (has_header_) fail(text_.size(), "the table is empty: it has not even a header");
      return layout_without_rows();
    }
    const SampleRow& top = reading.top();
    if (top.fault) {
      throw RowFault(display_name(path_), line_number(text_, top.fault->position), *top.fault);
    }
    if (reading.title_rows > 0) {
      warn(reading.rows[0].start,
           fmt::format("{} is skipped as a title, and line {} is the header; --skip-lines says how "
                       "many lines stand above it",
                       excerpt(reading.rows[0].cells[0]), line_number(text_, top.start)));
    }
    TableLayout layout = bind(reading);
    if (has_header_ && !has_wanted_names(top)) check_header(reading);
    check_padding(reading);
    layout.warnings = std::move(warnings_);
    return layout;
  }

 private:
  [[noreturn]] void fail(std::size_t position, const std::string& cause) const {
    throw InputError(display_name(path_), line_number(text_, position), cause);
  }

  void warn(std::size_t position, const std::string& cause) {
    warnings_.push_back(
        fmt::format("{}:{}: {}", display_name(path_), line_number(text_, position), cause));
  }

  /// Returns the separator of a `sep=` line.
  std::optional<char> skip_preamble() {
    constexpr std::string_view byte_order_mark = "\ufeff";
    while (text_.substr(start_).starts_with(byte_order_mark)) start_ += byte_order_mark.size();
    std::string_view line = text_.substr(start_, text_.find_first_of("\r\n") - start_);
    if (line.size() > 2 && line.front() == '"' && line.back() == '"') {
      line = line.substr(1, line.size() - 2);
    }
    constexpr std::string_view prefix = "sep=";
    std::optional<char> declared;
    if (line.size() > prefix.size() && lower_case(line.substr(0, prefix.size())) == prefix) {
      const char byte = line[prefix.size()];
      const bool repeats = line.find_first_not_of(byte, prefix.size()) == std::string_view::npos;
      if (repeats && is_ascii(byte) && byte != '"') declared = byte;
    }
    const std::size_t lines =
        std::max<std::size_t>(options_.skip_lines.value_or(0), declared ? 1 : 0);
    for (std::size_t i = 0; i < lines && start_ < text_.size(); ++i)
      start_ = next_line(text_, start_);
    if (start_ == text_.size() && !is_whole_) throw HeadTooShort();
    return declared;
  }

  [[nodiscard]] Reading read_with(char separator) const {
    Reading reading{separator};
    auto& rows = reading.rows;
    SampleRow row;
    for (std::size_t next = start_; next < text_.size() && rows.size() < sampled_rows;
         next = row.end) {
      if (rows.size() > 2 && next - start_ > sampled_bytes) break;
      split_row(text_, next, {separator, quoting_}, row);
      if (row.touches_end && !is_whole_) throw HeadTooShort();
      if (!row.is_blank || row.fault) {
        rows.push_back(row);
      } else if (!rows.empty()) {
        rows.back().before_blank = true;
      }
    }
    if (has_header_ && !options_.skip_lines) reading.title_rows = count_title_rows(rows);
    return reading;
  }

  [[nodiscard]] bool has_wanted_names(const TableRow& row) const {
    return has_names(row, hint_.names);
  }

  /// The header is the first row with the columns that the query names. Failing that, a title is a
  /// row with only its first cell, or a comment or paragraph that is not as wide as the table.
  [[nodiscard]] std::size_t count_title_rows(std::span<const SampleRow> rows) const {
    const std::size_t reach = std::min(rows.size(), most_title_rows);
    for (std::size_t i = 0; i < reach; ++i) {
      if (has_wanted_names(rows[i])) return i;
    }
    const auto count_as_wide = [&](const SampleRow& row) {
      return std::ranges::count_if(rows, [&](const SampleRow& other) {
        return other.cells.size() == row.cells.size() && filled_cells(other) > 1;
      });
    };
    std::size_t width = 0;
    std::ptrdiff_t most = 0;
    for (const SampleRow& row : rows) {
      if (const auto count = count_as_wide(row); count >= std::max<std::ptrdiff_t>(most, 1)) {
        most = count;
        width = row.cells.size();
      }
    }
    if (width == 0) return 0;
    std::size_t titles = 0;
    for (std::size_t i = 0; i + 1 < reach; ++i) {
      const SampleRow& row = rows[i];
      const bool lone = filled_cells(row) == 1 && !row.cells[0].empty();
      if (!lone && row.cells.size() == width) break;
      const bool is_title = lone || row.cells[0].starts_with('#');
      if (row.before_blank || (is_title && titles == i)) titles = i + 1;
    }
    return titles;
  }

  [[nodiscard]] bool fits_relation(const Reading& reading) const {
    const std::vector<std::string> names = bind(reading).names;
    return names.size() == hint_.width.value_or(names.size()) &&
           names.size() >= hint_.highest_number &&
           std::ranges::all_of(hint_.names, [&](const std::string& name) {
             return match_name(trimmed(name), names).size() == 1;
           });
  }

  /// Larger is more plausible; all zeros means that the separator does not split the table.
  using Merit = std::tuple<bool, bool, bool, std::size_t, bool>;

  [[nodiscard]] Merit merit_of(const Reading& reading) const {
    if (reading.rows.empty() || reading.top().fault || reading.top().cells.size() < 2) return {};
    const std::size_t below = reading.below_top().size();
    const std::size_t even = std::ranges::count_if(reading.below_top(), [&](const SampleRow& row) {
      return !row.fault && row.cells.size() == reading.top().cells.size();
    });
    const bool named = has_header_ && has_wanted_names(reading.top());
    const bool supported = 2 * even > below;
    if (reading.title_rows > 0 && !named && !supported) return {};
    return {named, even == below && (supported || reading.title_rows == 0), supported,
            sampled_rows - reading.title_rows, fits_relation(reading)};
  }

  [[nodiscard]] Reading choose_reading() const {
    const std::string extension = file_extension(path_);
    const char usual = extension == ".tsv" || extension == ".tab" ? '\t' : ',';
    Reading best = read_with(usual);
    Merit best_merit = merit_of(best);
    std::optional<char> rival;
    for (const char separator : {',', ';', '\t', '|'}) {
      if (separator == usual) continue;
      Reading reading = read_with(separator);
      const Merit merit = merit_of(reading);
      if (merit > best_merit) {
        best = std::move(reading);
        best_merit = merit;
        rival.reset();
      } else if (merit == best_merit && merit != Merit{} &&
                 (usual == ',' || best.separator != usual)) {
        rival = separator;
      }
    }
    if (rival) {
      fail(best.top().start,
           fmt::format("the separator could be {} or {}; choose it with --separator",
                       excerpt({&best.separator, 1}), excerpt({&*rival, 1})));
    }
    if (best_merit == Merit{} && !best.rows.empty() && !has_wanted_names(best.top())) {
      best.title_rows = 0;
    }
    return best;
  }

  /// Such a table fits whatever is asked of it.
  [[nodiscard]] TableLayout layout_without_rows() const {
    TableLayout layout{.body = text_.size(), .names = hint_.declared_names};
    if (layout.names.empty()) layout.names = hint_.names;
    layout.names.resize(hint_.width.value_or(std::max(layout.names.size(), hint_.highest_number)));
    layout.header.resize(layout.names.size());
    for (std::size_t i = 0; i < layout.names.size(); ++i) layout.cells.push_back(i);
    return layout;
  }

  [[nodiscard]] TableLayout bind(const Reading& reading) const {
    const SampleRow& top = reading.top();
    const std::string_view line = text_.substr(top.start, top.end - top.start);
    const std::size_t body = has_header_ ? top.end : top.start;
    TableLayout layout{
        .dialect = {reading.separator, quoting_, line.ends_with('\r') || line.ends_with("\r\n")},
        .body = body,
        .body_line = line_number(text_, body),
        .top_line = line_number(text_, top.start),
        .fewest_cells = top.cells.size()};
    std::vector<bool> is_empty(top.cells.size(), true);
    for (const SampleRow& row : std::span(reading.rows).subspan(reading.title_rows)) {
      for (std::size_t i = 0; i < std::min(row.cells.size(), is_empty.size()); ++i) {
        if (!row.cells[i].empty()) is_empty[i] = false;
      }
    }
    while (has_header_ && layout.fewest_cells > 1 && is_empty[layout.fewest_cells - 1]) {
      --layout.fewest_cells;
    }
    const std::vector<bool> is_margin = choose_margins(is_empty);
    for (std::size_t i = 0; i < top.cells.size(); ++i) {
      layout.header.emplace_back(has_header_ ? trimmed(top.cells[i]) : "");
      (is_margin[i] ? layout.margins : layout.cells).push_back(i);
      if (!is_margin[i]) layout.names.push_back(layout.header.back());
    }
    if (!has_header_ && layout.names.size() == hint_.declared_names.size()) {
      layout.names = hint_.declared_names;
    }
    return layout;
  }

  /// Empty columns are passed over only where they would be in the way.
  [[nodiscard]] std::vector<bool> choose_margins(const std::vector<bool>& is_empty) const {
    const std::size_t width = is_empty.size();
    const std::size_t filled = std::count(is_empty.begin(), is_empty.end(), false);
    if (hint_.width == filled || (hint_.wants_all && has_header_ && filled > 0)) return is_empty;
    const bool is_declared = !has_header_ && !hint_.declared_names.empty();
    const std::size_t wanted =
        hint_.width.value_or(is_declared ? hint_.declared_names.size() : width);
    std::vector<bool> is_margin(width);
    for (std::size_t i = wanted; i < width; ++i) {
      if (!is_empty[i]) return std::vector<bool>(width);
      is_margin[i] = true;
    }
    return is_margin;
  }

  void check_header(const Reading& reading) {
    const SampleRow& header = reading.top();
    const auto below = reading.below_top();
    if (!below.empty() && filled_cells(header) + 1 < filled_cells(below.front())) {
      return warn(header.start,
                  "this row is taken as the header, but leaves columns without names; "
                  "if the header is further down, use --skip-lines");
    }
    for (std::size_t i = 0; i < std::min(header.cells.size(), most_compared_names); ++i) {
      const std::string& cell = header.cells[i];
      const auto resembles = [&](const SampleRow& row) {
        return std::ranges::find(row.cells, cell) != row.cells.end() ||
               (i < row.cells.size() && differ_only_in_digits(cell, row.cells[i]));
      };
      if (looks_like_number(cell) || (!cell.empty() && std::ranges::any_of(below, resembles))) {
        return warn(header.start,
                    fmt::format("this row is taken as the header, but {} looks like data; if the "
                                "table has no header, use --no-header",
                                excerpt(cell)));
      }
    }
  }

  void check_padding(const Reading& reading) {
    const auto is_padded = [&](const SampleRow& row) {
      std::size_t padded = 0;
      for (std::size_t i = 1; i < row.cells.size(); ++i) {
        if (row.is_quoted[i]) continue;
        if (!row.cells[i].starts_with(' ')) return false;
        ++padded;
      }
      return padded > 0;
    };
    const auto rows = reading.below_top();
    if (!options_.folding.outer_spaces && !rows.empty() && is_padded(rows.front())) {
      warn(rows.front().start,
           "the spaces after the separators are part of the values; --trim drops them");
    }
  }

  std::string_view text_;
  bool is_whole_;
  const std::string& path_;
  Quoting quoting_;
  const TableHint& hint_;
  const LoadOptions& options_;
  bool has_header_;
  std::vector<std::string> warnings_;
  std::size_t start_ = 0;
};

}  // namespace

bool is_generator_output(const std::string& path, const TableHint& hint) {
  return file_extension(path) == ".tbl" && !hint.declared_names.empty();
}

TableLayout find_layout(TableText& text, Quoting quoting, const TableHint& hint,
                        const ReadContext& context) {
  for (std::size_t size = std::size_t{64} << 10;; size *= 4) {
    const TableText::Head head = text.head(size, context);
    try {
      return LayoutFinder(head, text.path(), quoting, hint, context.options).find();
    } catch (const HeadTooShort&) {
      context.budget.check();
      context.budget.check_memory(size, "the first rows of " + display_name(text.path()));
    }
  }
}

}  // namespace certus
