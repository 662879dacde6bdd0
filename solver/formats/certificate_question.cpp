#include "solver/formats/certificate_question.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/formats/certificate_text.hpp"
#include "solver/formats/certificate_writer.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

Column read_table_column(const CertificateReader& reader) {
  const auto& words = reader.words();
  if (words.empty() || words.size() > 2) reader.refuse("'column' takes a name, and maybe a type");
  Column column{std::string(words[0].text)};
  if (words.size() == 1) return column;
  const auto type = parse_type(words[1].text);
  if (!type) reader.refuse(fmt::format("there is no type '{:.40}'", words[1].text));
  column.type = *type;
  return column;
}

std::vector<std::size_t> read_table_key(const CertificateReader& reader, std::size_t column_count) {
  std::vector<std::size_t> key;
  for (std::size_t word = 0; word < reader.words().size(); ++word) {
    key.push_back(reader.number(word, 1, static_cast<std::int64_t>(column_count)) - 1);
  }
  return key;
}

}  // namespace

void write_tables(CertificateWriter& writer, const Question& question) {
  for (const Table& table : question.tables) {
    writer.statement("table").text(table.name);
    for (const Column& column : table.columns) {
      StatementText& statement = writer.statement("column").text(column.name);
      if (column.type.kind != TypeKind::unknown) statement.text(type_name(column.type));
    }
    if (table.is_open) writer.statement("more-columns");
    if (!table.key) continue;
    StatementText& statement = writer.statement("key");
    for (const std::size_t column : *table.key)
      statement.number(static_cast<std::int64_t>(column + 1));
  }
}

std::vector<Table> read_tables(CertificateReader& reader,
                               const IdVector<RelationId, Signature>& relations) {
  std::vector<Table> tables;
  while (reader.at("table")) {
    if (reader.words().size() != 1) reader.refuse("'table' takes one word");
    Table& table = tables.emplace_back(Table{std::string(reader.words()[0].text)});
    for (reader.advance(); reader.at("column"); reader.advance()) {
      table.columns.push_back(read_table_column(reader));
    }
    table.is_open = reader.at("more-columns");
    if (table.is_open) reader.advance();
    if (reader.at("key")) {
      table.key = read_table_key(reader, table.columns.size());
      reader.advance();
    }
    const auto relation = std::ranges::find(relations, table.name, &Signature::name);
    if (relation == relations.end()) continue;
    if (relation->arity != table.columns.size()) {
      reader.refuse(
          fmt::format("the table {:.40} above lacks a column for each position", table.name));
    }
    table.signature = *relation;
  }
  return tables;
}

}  // namespace certus
