#include "solver/sources/tables/table_layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "solver/files/operand.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus {
namespace {

constexpr std::size_t sampled_rows = 100;
constexpr std::size_t sampled_bytes = std::size_t{1} << 20;
constexpr std::size_t most_title_rows = 30;
constexpr std::size_t most_compared_names = 64;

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

class LayoutFinder {
 public:
  LayoutFinder(std::string_view text, const std::string& path, RelationId relation, Intake& intake)
      : text_(text),
        path_(path),
        query_(intake.query),
        relation_(relation),
        signature_(intake.query.relations[relation]),
        options_(intake.options),
        warnings_(intake.warnings) {}

  TableLayout find() {
    const std::optional<char> declared = skip_preamble();
    const std::optional<char> stated = options_.separator ? options_.separator : declared;
    const Reading reading = stated ? read_with(*stated) : choose_reading();
    if (reading.rows.empty()) {
      if (options_.header) fail(text_.size(), "the table is empty: it has not even a header");
      return {.body = text_.size()};
    }
    const SampleRow& top = reading.top();
    if (top.fault) fail(top.fault->position, top.fault->cause);
    if (reading.title_rows > 0) {
      warn(reading.rows[0].start,
           fmt::format("{} is skipped as a title, and line {} is the header; --skip-lines says how "
                       "many lines stand above it",
                       excerpt(reading.rows[0].cells[0]), line_number(text_, top.start)));
    }
    TableLayout layout = bind(reading);
    if (options_.header && !has_wanted_names(top)) check_header(reading);
    if (signature_.columns.empty()) check_column_order(top, layout);
    check_footer(layout);
    check_padding(reading);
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
    std::string_view line = text_.substr(0, text_.find_first_of("\r\n"));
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
    return declared;
  }

  [[nodiscard]] Reading read_with(char separator) const {
    Reading reading{separator};
    auto& rows = reading.rows;
    SampleRow row;
    for (std::size_t next = start_; next < text_.size() && rows.size() < sampled_rows;
         next = row.end) {
      if (rows.size() > 2 && next - start_ > sampled_bytes) break;
      split_row(text_, next, {separator}, row);
      if (!row.is_blank || row.fault) {
        rows.push_back(row);
      } else if (!rows.empty()) {
        rows.back().before_blank = true;
      }
    }
    if (options_.header && !options_.skip_lines) reading.title_rows = count_title_rows(rows);
    return reading;
  }

  [[nodiscard]] bool has_wanted_names(const TableRow& row) const {
    bool any = false;
    for (const ColumnRef& column : signature_.columns) {
      const auto* name = std::get_if<std::string>(&column);
      if (name != nullptr && match_name(*name, row.cells).empty()) return false;
      any |= name != nullptr;
    }
    return any;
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
    try {
      return !bind(reading).names.empty();
    } catch (const InputError&) {
      return false;
    }
  }

  /// Larger is more plausible; all zeros means that the separator does not split the table.
  using Merit = std::tuple<bool, bool, bool, std::size_t, bool>;

  [[nodiscard]] Merit merit_of(const Reading& reading) const {
    if (reading.rows.empty() || reading.top().fault || reading.top().cells.size() < 2) return {};
    const std::size_t below = reading.below_top().size();
    const std::size_t even = std::ranges::count_if(reading.below_top(), [&](const SampleRow& row) {
      return !row.fault && row.cells.size() == reading.top().cells.size();
    });
    const bool named = options_.header && has_wanted_names(reading.top());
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

  [[nodiscard]] TableLayout bind(const Reading& reading) const {
    const SampleRow& top = reading.top();
    const std::string_view line = text_.substr(top.start, top.end - top.start);
    TableLayout layout{
        .dialect = {reading.separator, line.ends_with('\r') || line.ends_with("\r\n")},
        .body = options_.header ? top.end : top.start};
    for (const std::string& cell : top.cells) {
      layout.names.emplace_back(options_.header ? trimmed(cell) : "");
    }
    if (signature_.columns.empty() && top.cells.size() > signature_.arity) {
      for (std::size_t i = 0; i < top.cells.size(); ++i) {
        const bool is_margin = std::ranges::all_of(
            std::span(reading.rows).subspan(reading.title_rows),
            [&](const SampleRow& row) { return i >= row.cells.size() || row.cells[i].empty(); });
        (is_margin ? layout.margins : layout.columns).push_back(i);
      }
      if (layout.columns.size() == signature_.arity) return layout;
      layout.margins.clear();
    }
    try {
      layout.columns = bind_columns(signature_, layout.names);
    } catch (const InputError& error) {
      const bool unsplit = top.cells.size() == 1;
      fail(top.start,
           error.what() + std::string(unsplit ? "; --separator names the separator" : ""));
    }
    return layout;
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

  /// The query's variables may show that its author had the columns in another order.
  void check_column_order(const SampleRow& header, const TableLayout& layout) {
    const auto of_relation = [&](const Atom& atom) { return atom.relation == relation_; };
    if (std::ranges::count_if(query_.atoms, of_relation) != 1) return;
    const Atom& atom = *std::ranges::find_if(query_.atoms, of_relation);
    for (std::size_t i = 0; i < std::min(atom.terms.size(), most_compared_names); ++i) {
      const auto* variable = std::get_if<VariableId>(&atom.terms[i]);
      // Single letters match by accident.
      if (variable == nullptr || query_.variables[*variable].size() < 2) continue;
      const std::string& name = query_.variables[*variable];
      const auto matches = match_name(name, layout.names);
      if (matches.size() != 1 || matches[0] == layout.columns[i]) continue;
      return warn(
          header.start,
          fmt::format("the variable {0} stands for column {1}, {2}, because columns are bound "
                      "by position; to pick them by name, write {0}: {0}",
                      name, layout.columns[i] + 1, excerpt(layout.names[layout.columns[i]])));
    }
  }

  void check_footer(const TableLayout& layout) {
    const std::size_t last = text_.find_last_not_of("\r\n\t ,;|");
    const std::size_t start = text_.find_last_of("\r\n", last) + 1;
    if (start <= layout.body) return;
    TableRow row;
    split_row(text_, start, layout.dialect, row);
    const std::string label = lower_case(trimmed(row.cells[0]));
    if (label == "total" || label == "totals" || label == "grand total" || label == "sum") {
      warn(start, "the last row looks like a total, and is read as data");
    }
  }

  void check_padding(const Reading& reading) {
    const auto is_padded = [&](const SampleRow& row) {
      const std::string_view line = text_.substr(row.start, row.end - row.start);
      return row.cells.size() > 1 && line.find('"') == std::string_view::npos &&
             std::all_of(row.cells.begin() + 1, row.cells.end(),
                         [](const std::string& cell) { return cell.starts_with(' '); });
    };
    const auto rows = reading.below_top();
    if (!options_.folding.outer_spaces && !rows.empty() && is_padded(rows.front())) {
      warn(rows.front().start,
           "the spaces after the separators are part of the values; --trim drops them");
    }
  }

  std::string_view text_;
  const std::string& path_;
  const Query& query_;
  RelationId relation_;
  const Signature& signature_;
  const LoadOptions& options_;
  std::vector<std::string>& warnings_;
  std::size_t start_ = 0;
};

}  // namespace

TableLayout find_layout(std::string_view text, const std::string& path, RelationId relation,
                        Intake& intake) {
  return LayoutFinder(text, path, relation, intake).find();
}

}  // namespace certus
