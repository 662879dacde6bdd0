// Unless the input is an archive, its lines are the insides of a workbook's parts, so that no
// checksum stands in the way.

#include "solver/files/utf8.hpp"
#include "solver/sources/workbook/workbook_source.hpp"
#include "tests/fuzz/fuzzer.hpp"
#include "tests/fuzz/source_cells.hpp"
#include "tests/support/workbook_maker.hpp"

void certus::fuzz(std::string_view input) {
  std::string archive(input);
  if (!starts_as_zip(input)) {
    test::WorkbookParts parts;
    for (std::string* part : {&parts.sheet, &parts.strings, &parts.styles, &parts.settings}) {
      *part = input.substr(0, input.find('\n'));
      input.remove_prefix(std::min(part->size() + 1, input.size()));
    }
    archive = parts.archive();
  }
  const auto table = unless_refused([&] {
    return read_first_table(
        [&](const ReadContext& context) { return open_workbook("t", Bytes(archive), context); });
  });
  if (!table) return;
  for (const auto& row : table->rows) {
    for (const auto& cell : row) {
      for (std::string_view rest = *cell; !rest.empty();
           rest.remove_prefix(character_length(rest))) {
        expect(character_length(rest) > 0, "a cell is UTF-8");
      }
    }
  }
}
