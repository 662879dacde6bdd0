// The first byte chooses the query and the options; the rest is the table.

#include <array>
#include <sstream>

#include "solver/files/charset.hpp"
#include "solver/formats/csv_writer.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/sources/loader/load.hpp"
#include "solver/sources/tables/table_row.hpp"
#include "tests/fuzz/fuzzer.hpp"

namespace certus {
namespace {

void expect_same_as_full_grammar(std::string_view bytes, Quoting quoting) {
  static const Query query = parse_query("R(1: x | 2: y)");
  const std::string table = "k,v\n" + std::string(bytes);
  const auto text = unless_refused([&] { return decode_text(Bytes(table), "t"); });
  // The reader drops one more end-of-file mark.
  if (!text || text->bytes.view().ends_with('\x1a')) return;
  DatabaseBuilder builder(query);
  bool well_formed = true;
  bool has_spare_cell = false;
  bool has_empty_last_cell = false;
  TableRow row;
  for (row.end = 4; well_formed && row.end < text->bytes.size();) {
    split_row(text->bytes.view(), row.end, {',', quoting}, row);
    const auto is_absent = [&](std::size_t i) { return row.cells[i].empty() && !row.is_quoted[i]; };
    std::size_t width = row.cells.size();
    while (width > 2 && is_absent(width - 1)) --width;
    well_formed = !row.fault && (row.is_blank || width == 2);
    if (!well_formed || row.is_blank) continue;
    has_spare_cell |= row.cells.size() > 2;
    has_empty_last_cell |= row.cells.size() == 2 && is_absent(1);
    builder.add({}, std::array{builder.element(row.cells[0]), builder.element(row.cells[1])});
  }
  const auto instance = unless_refused([&] {
    return load_bytes(
        {query}, "t.csv", table,
        {.separator = ',', .skip_lines = 0, .format = TextFormat::table, .quoting = quoting});
  });
  expect(instance.has_value() == (well_formed && !(has_spare_cell && has_empty_last_cell)),
         "both paths refuse the same tables");
  expect(!instance || all_facts(instance->database) == all_facts(std::move(builder).build()),
         "both paths read the same rows");
}

/// A certificate declares the types that were inferred, and must find the same facts.
void expect_inferred_types_to_hold(std::string_view bytes, bool settles_spellings) {
  static const Statement statement = Statement::parse("SELECT * FROM t");
  LoadOptions options{.format = TextFormat::table};
  if (settles_spellings) {
    options.date_order = DateOrder::month_first;
    options.decimal_mark = ',';
  }
  options.schema.add_key("1");
  const auto load = [&] { return load_bytes({statement}, "t.csv", bytes, options); };
  const auto inferred = unless_refused(load);
  if (!inferred) return;
  options.schema.tables = {inferred->query.question->tables.front()};
  const auto declared = unless_refused(load);
  expect(declared && all_facts(declared->database) == all_facts(inferred->database),
         "declaring the inferred types changes nothing");
}

void expect_to_read_back(const Instance& instance) {
  const Database& database = instance.database;
  Query query = instance.query;
  query.relations.front().columns.clear();
  std::ostringstream out;
  CsvWriter writer(out, CsvCells::raw);
  writer.row(std::vector<std::string>(query.relations.front().arity, "name"));
  for (const FactId fact : database.blocks().facts()) {
    std::vector<std::string_view> cells;
    for (const ElementId value : database.values(fact))
      cells.push_back(database.dictionary().text(value));
    writer.row(cells);
  }
  expect(all_facts(load_bytes({query}, "t.csv", out.str()).database) == all_facts(database),
         "a written table reads back");
}

}  // namespace

void fuzz(std::string_view input) {
  static const std::array queries{parse_query("R(id | city)"), parse_query("R(x |)"),
                                  parse_query("R(k: x | v: y), R(k: y | v: 'a')"),
                                  parse_query("R(3: x, 1: y | 2: z)")};
  if (input.empty()) return;
  const auto choice = static_cast<unsigned char>(input[0]);
  const auto flag = [&](int bit) { return (choice >> bit & 1) != 0; };
  LoadOptions options{.header = !flag(2), .folding = {flag(3), flag(4), flag(4)}};
  if (flag(5)) options.null_texts = {""};
  input.remove_prefix(1);
  if (flag(7)) return expect_same_as_full_grammar(input, static_cast<Quoting>(choice % 3));
  if (flag(6)) return expect_inferred_types_to_hold(input, flag(0));
  const auto instance =
      unless_refused([&] { return load_bytes({queries[choice % 4]}, "t.csv", input, options); });
  if (instance && !instance->database.has_null()) expect_to_read_back(*instance);
}

}  // namespace certus
