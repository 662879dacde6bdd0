// Any row may bring a new field, so the whole file is surveyed when the table is opened. That pass
// also finds every fault, and the type of each column that holds only numbers or only Booleans.
// Strings stand for dates and much else, so their type is inferred as in CSV.

#include "solver/sources/json/json_source.hpp"

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "solver/base/parallel.hpp"
#include "solver/base/stage.hpp"
#include "solver/files/charset.hpp"
#include "solver/files/limits.hpp"
#include "solver/files/operand.hpp"
#include "solver/files/text_file.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/sources/file_source.hpp"
#include "solver/sources/json/json_fields.hpp"

namespace certus {
namespace {

/// What the values of a column have been.
struct FieldSurvey {
  std::string name;
  /// A bit for each `JsonKind` but null.
  unsigned kinds = 0;
  std::size_t most_characters = 0;
  std::size_t most_decimals = 0;
  bool has_exponent = false;
  /// The last row that had the field.
  const JsonRecord* last_record = nullptr;

  static unsigned bit(JsonKind kind) { return 1U << static_cast<unsigned>(kind); }

  void add(const JsonField& field) {
    if (field.kind != JsonKind::null) kinds |= bit(field.kind);
    if (field.kind != JsonKind::number) return;
    most_characters = std::max(most_characters, field.text.size());
    for (std::size_t i = 0; i < field.text.size(); ++i) {
      if (field.text[i] == '.') most_decimals = std::max(most_decimals, field.text.size() - i - 1);
      has_exponent |= field.text[i] == 'e' || field.text[i] == 'E';
    }
  }

  void merge(const FieldSurvey& other) {
    kinds |= other.kinds;
    most_characters = std::max(most_characters, other.most_characters);
    most_decimals = std::max(most_decimals, other.most_decimals);
    has_exponent |= other.has_exponent;
  }

  [[nodiscard]] std::string declared_type() const {
    constexpr std::size_t bigint_digits = 18;
    constexpr std::size_t longest_with_scale = 500;
    if (kinds == bit(JsonKind::boolean)) return "boolean";
    if (kinds >= bit(JsonKind::array)) return "text";
    if (kinds != bit(JsonKind::number)) return "";
    if (has_exponent || most_characters > longest_with_scale) return "numeric";
    if (most_decimals == 0 && most_characters <= bigint_digits) return "bigint";
    return fmt::format("numeric(1000,{})", most_decimals);
  }
};

class FieldList {
 public:
  /// Rows mostly list their fields in one order, so `guess` is tried first.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view name, std::size_t guess) const {
    if (guess < fields.size() && fields[guess].name == name) return guess;
    const auto found = positions_.find(absl::string_view(name.data(), name.size()));
    return found == positions_.end() ? std::nullopt : std::optional(found->second);
  }

  FieldSurvey& find_or_add(std::string_view name, std::size_t guess, const std::string& file) {
    if (const auto position = find(name, guess)) return fields[*position];
    if (fields.size() == max_table_columns) {
      throw InputError(file, 0, fmt::format("a table may have at most {} columns", fields.size()));
    }
    positions_.emplace(std::string(name), fields.size());
    return fields.emplace_back(FieldSurvey{.name = std::string(name)});
  }

  std::vector<FieldSurvey> fields;

 private:
  absl::flat_hash_map<std::string, std::size_t> positions_;
};

class JsonTable : public SourceTable {
 public:
  JsonTable(std::string_view text, std::string place, const TableHint& hint,
            const ReadContext& context)
      : place_(std::move(place)), byte_count_(text.size()) {
    Stage stage("survey JSON");
    records_ = find_json_records(text, place_, context.budget);
    cut_into_pieces();
    std::vector<FieldList> surveys(pieces_.size());
    parallel_for(pieces_.size(), [&](std::size_t piece) {
      context.budget.check();
      surveys[piece] = survey(pieces_[piece]);
    });
    for (const FieldList& part : surveys) {
      for (const FieldSurvey& field : part.fields)
        fields_.find_or_add(field.name, 0, place_).merge(field);
    }
    for (const FieldSurvey& field : fields_.fields)
      columns_.push_back({field.name, field.declared_type()});
    if (records_.empty()) assume_columns(hint);
    if (records_.size() == 1) warn_of_wrapped_rows(context);
    stage.note("{}: {} rows, {} fields", place_, records_.size(), columns_.size());
  }

  [[nodiscard]] std::string place() const override { return place_; }
  [[nodiscard]] const std::vector<SourceColumn>& columns() const override { return columns_; }
  [[nodiscard]] bool has_lines() const override { return true; }
  [[nodiscard]] std::size_t byte_count() const override { return byte_count_; }

  void scan(const ScanRequest& request, const BatchSink& sink,
            const ReadContext& context) override {
    parallel_for(request.is_sample ? 1 : pieces_.size(), [&](std::size_t piece) {
      context.budget.check();
      JsonFieldReader reader(place_);
      BatchBuilder batch(request.columns.size());
      std::vector<const JsonField*> by_column(columns_.size());
      for (const JsonRecord& record : pieces_[piece]) {
        for (const std::size_t column : request.columns) by_column[column] = nullptr;
        std::size_t guess = 0;
        for (const JsonField& field : reader.read(record)) {
          const std::size_t column = fields_.find(field.name, guess).value();
          if (field.kind != JsonKind::null) by_column[column] = &field;
          guess = column + 1;
        }
        for (const std::size_t column : request.columns) {
          by_column[column] != nullptr ? batch.add(by_column[column]->text) : batch.add_null();
        }
        batch.end_row(record.line);
      }
      batch.deliver(sink, piece);
    });
  }

 private:
  void cut_into_pieces() {
    constexpr std::size_t piece_bytes = std::size_t{1} << 20;
    constexpr std::size_t piece_rows = 8192;
    std::span<const JsonRecord> rest = records_;
    do {
      std::size_t count = 0;
      for (std::size_t bytes = 0;
           count < std::min(rest.size(), piece_rows) && bytes < piece_bytes;) {
        bytes += rest[count++].text.size();
      }
      pieces_.push_back(rest.first(count));
      rest = rest.subspan(count);
    } while (!rest.empty());
  }

  [[nodiscard]] FieldList survey(std::span<const JsonRecord> records) const {
    FieldList list;
    JsonFieldReader reader(place_);
    for (const JsonRecord& record : records) {
      std::size_t guess = 0;
      for (const JsonField& field : reader.read(record)) {
        FieldSurvey& known = list.find_or_add(field.name, guess++, place_);
        if (std::exchange(known.last_record, &record) == &record) {
          throw InputError(place_, record.line, "this row has two fields " + excerpt(field.name));
        }
        known.add(field);
      }
    }
    return list;
  }

  /// A file without rows cannot name its columns.
  void assume_columns(const TableHint& hint) {
    for (const std::string& name : hint.declared_names.empty() ? hint.names : hint.declared_names) {
      columns_.push_back({name, ""});
    }
    columns_.resize(std::max({columns_.size(), hint.highest_number, hint.width.value_or(0)}));
  }

  void warn_of_wrapped_rows(const ReadContext& context) const {
    JsonFieldReader reader(place_);
    for (const JsonField& field : reader.read(records_[0])) {
      if (field.kind != JsonKind::array || !field.text.starts_with("[{")) continue;
      context.warnings.push_back(fmt::format(
          "{} is read as one row; if its rows are those under {}, take that array out, as with jq",
          place_, excerpt(field.name)));
      return;
    }
  }

  std::string place_;
  std::size_t byte_count_;
  std::vector<JsonRecord> records_;
  /// At least one.
  std::vector<std::span<const JsonRecord>> pieces_;
  FieldList fields_;
  std::vector<SourceColumn> columns_;
};

class JsonSource : public FileSource {
 public:
  JsonSource(std::string path, std::optional<Bytes> contents)
      : FileSource(std::move(path)), contents_(std::move(contents)) {}

  std::unique_ptr<SourceTable> open_table(const std::string& /*name*/, const TableHint& hint,
                                          const ReadContext& context) override {
    if (!text_) {
      DecodedText decoded =
          decode_text(contents_ ? std::move(*contents_) : read_bytes(path(), context.budget),
                      place(), context.options.charset);
      if (decoded.warning) context.warnings.push_back(*decoded.warning);
      end_lines_with_line_feeds(text_.emplace(std::move(decoded.bytes)));
    }
    return std::make_unique<JsonTable>(text_->view(), place(), hint, context);
  }

 private:
  std::optional<Bytes> contents_;
  std::optional<Bytes> text_;
};

}  // namespace

bool starts_as_json(std::string_view start, bool is_named_so) {
  using namespace std::string_view_literals;
  // Spaces, the bytes of byte-order marks, and the zeros of UTF-16.
  constexpr std::string_view ignored = " \t\r\n\xef\xbb\xbf\xfe\xff\0"sv;
  std::string signs;
  for (const char byte : start) {
    if (ignored.find(byte) == std::string_view::npos) signs += byte;
  }
  if (is_named_so) return signs.empty() || signs.find_first_of("{[/`#") == 0;
  return (signs.starts_with("{\"") || signs.starts_with("[{\"")) &&
         signs.find("\":") != std::string::npos;
}

std::unique_ptr<Source> open_json(const std::string& path, std::optional<Bytes> contents) {
  return std::make_unique<JsonSource>(path, std::move(contents));
}

}  // namespace certus
