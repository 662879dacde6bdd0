#include "solver/sources/text/text_source.hpp"

#include <algorithm>
#include <array>

#include "solver/files/utf8.hpp"
#include "solver/sources/facts/fact_source.hpp"
#include "solver/sources/file_source.hpp"
#include "solver/sources/tables/table_row.hpp"
#include "solver/sources/tables/text_table.hpp"

namespace certus {
namespace {

/// Enough to get past the comments at the top of a file.
constexpr std::size_t sniffed_bytes = std::size_t{1} << 20;

bool looks_like_sql_dump(std::string_view text, bool is_named_so) {
  constexpr std::array<std::string_view, 9> openings{
      "insert into ", "create ", "drop ", "pragma ", "begin", "set ", "copy ", "use ", "/*!"};
  for (std::size_t start = 0, end = 0; start < text.size(); start = end) {
    end = next_line(text, start);
    const std::string line = lower_case(trimmed(text.substr(start, end - start)));
    if (line.empty() || line.starts_with("--") || line.starts_with("\\restrict")) continue;
    const bool has_rows =
        line.starts_with("insert into ") && line.find("values") != std::string::npos;
    return (is_named_so || has_rows || line.ends_with(';') || line.ends_with('(')) &&
           std::ranges::any_of(openings,
                               [&](std::string_view word) { return line.starts_with(word); });
  }
  return false;
}

std::optional<TextFormat> format_by_name(const Operand& operand) {
  const std::string extension = file_extension(operand.path);
  if (extension == ".cqa" || extension == ".lp" || extension == ".dl" || extension == ".asp") {
    return TextFormat::facts;
  }
  if (extension == ".csv" || extension == ".tsv" || operand.relation) return TextFormat::table;
  return std::nullopt;
}

class TableFile final : public FileSource {
 public:
  TableFile(std::string path, std::optional<Bytes> contents)
      : FileSource(std::move(path)), contents_(std::move(contents)) {}

  std::unique_ptr<SourceTable> open_table(const std::string& /*name*/, const TableHint& hint,
                                          const ReadContext& context) override {
    const std::string extension = file_extension(path());
    if (!context.options.format && extension != ".csv" && extension != ".tsv" &&
        looks_like_sql_dump(text(context).head(sniffed_bytes, context).bytes.view(),
                            extension == ".sql")) {
      throw InputError(
          place(), 0,
          "this is an SQL dump, not a table; load it with 'sqlite3 data.db < FILE' or "
          "'psql -f FILE', and give Certus that database; --schema FILE takes only its "
          "keys and types");
    }
    return open_text_table(text(context), hint, context);
  }

  TableText& text(const ReadContext& context) {
    if (!text_) text_.emplace(path(), std::move(contents_), context);
    return *text_;
  }

 private:
  std::optional<Bytes> contents_;
  std::optional<TableText> text_;
};

}  // namespace

std::unique_ptr<Source> open_text_source(const Operand& operand, std::optional<Bytes> contents,
                                         const ReadContext& context) {
  auto file = std::make_unique<TableFile>(operand.path, std::move(contents));
  const auto format = context.options.format ? context.options.format : format_by_name(operand);
  if (format ? format != TextFormat::facts
             : !looks_like_facts(file->text(context).head(sniffed_bytes, context).bytes.view())) {
    return file;
  }
  if (operand.relation) {
    throw InputError(file->place(), 0,
                     "facts name their own relations; RELATION=PATH is for tables");
  }
  TableText& text = file->text(context);
  text.decode(context);
  if (text.warning()) context.warnings.push_back(*text.warning());
  return std::make_unique<FactSource>(
      FactFile(std::move(text).take_decoded(context), file->place()));
}

}  // namespace certus
