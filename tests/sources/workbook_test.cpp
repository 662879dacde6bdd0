#include "solver/sources/workbook/cell_text.hpp"
#include "solver/sources/workbook/workbook_source.hpp"
#include "tests/sources/source_rows.hpp"
#include "tests/support/workbook_maker.hpp"

namespace certus::test::sources {
namespace {

/// Rows from 1 and columns from A; an empty text is a gap.
std::string sheet_of(const std::vector<std::vector<std::string>>& rows) {
  std::string xml = "<sheetData>";
  for (const auto& row : rows) {
    xml += "<row>";
    for (const std::string& text : row) {
      xml += text.empty() ? "<c/>" : "<c t='inlineStr'><is><t>" + text + "</t></is></c>";
    }
    xml += "</row>";
  }
  return xml + "</sheetData>";
}

struct WorkbookReading : Reading {
  std::string archive(const std::string& bytes, const TableHint& hint = {}) {
    return dump(*open_workbook("b.xlsx", Bytes(bytes), context()), "t", hint);
  }
  std::string grid(const std::vector<std::vector<std::string>>& rows, const TableHint& hint = {}) {
    return archive(WorkbookParts{sheet_of(rows)}.archive(), hint);
  }
  /// The cells of a row without a header.
  std::string row(const std::string& cells, WorkbookParts parts = {}) {
    options.header = false;
    parts.sheet = "<sheetData><row r='7'>" + cells + "</row></sheetData>";
    const std::string text = archive(parts.archive());
    return text.substr(text.find('\n') + 1);
  }
};

}  // namespace

TEST_CASE_METHOD(WorkbookReading, "a workbook's cells of every type become text",
                 "[sources][workbook]") {
  const WorkbookParts parts{
      .strings =
          "<si><t/></si><si><r><t>東</t></r>\n<r><t xml:space='preserve'>京 </t></r>"
          "<rPh><t>トウキョウ</t></rPh></si>"
          "<si><t>a_x000D_&amp;_x005F_x0041__xD83D__xDE00__xD83D_</t></si>",
      .styles =
          "<numFmts><numFmt numFmtId='164' formatCode='00000'/></numFmts>"
          "<cellStyleXfs><xf numFmtId='14'/></cellStyleXfs>"
          "<cellXfs><xf/><xf numFmtId='14'/><xf numFmtId='164'/></cellXfs>"};
  CHECK(row("<c t='s'><v>0</v></c><c t='s'><v>1</v></c><c t='s'><v>2</v></c>", parts) ==
        "7: |東京 |a\r&_x0041_😀_xD83D_\n");
  CHECK(
      row("<c><v>46387</v></c><c s='1'><v>46387</v></c><c s='2'><v>501</v></c><c t='b'><v>1</v></c>"
          "<c t='d'><v>2026-12-31T10:30:00Z</v></c><c t='str'><f>A1</f><v> x</v></c>"
          "<c><f>0.1+0.2</f><v>0.30000000000000004</v></c>",
          parts) == "7: 46387|2026-12-31|00501|true|2026-12-31 10:30:00| x|0.3\n");
  CHECK(row("<c s='1'><v>44925</v></c>",
            {.styles = parts.styles, .settings = "<workbookPr date1904='1'/>"}) ==
        "7: 2026-12-31\n");
  CHECK(take_warnings().empty());
}

TEST_CASE("a number in a workbook is spelt as its format says", "[sources][workbook]") {
  const auto text = [](const char* stored, const char* code,
                       DateSystem dates = DateSystem::excel_1900) {
    return number_cell_text(stored, custom_format(code), dates).value_or("none");
  };
  for (const char* code :
       {"General", "#,##0.00 \"days\"", "[Red]0.0\\h", "0.00E+00", "0.00 USD", "@"}) {
    CHECK(text("21.499999999999996", code) == "21.5");
  }
  CHECK(text("-1.5E-7", "") == "-0.00000015");
  CHECK(text("1E+20", "") == "100000000000000000000");
  CHECK(text("12345678901234567890", "") == "12345678901234567890");
  CHECK(text("nan", "") == "none");
  CHECK(text("46387", "[$-F800]dddd\\, mmmm dd\\, yyyy") == "2026-12-31");
  CHECK(text("46387.333333333336", "DD.MM.YY") == "2026-12-31 08:00:00");
  CHECK(text("46386.99999999999", "yyyy-mm-dd hh:mm:ss.000") == "2026-12-31 00:00:00");
  CHECK(text("0.4375", "h:mm AM/PM") == "10:30:00");
  CHECK(text("1.5", "[h]:mm") == "36:00:00");
  CHECK(text("1", "d/m/y") == "1900-01-01");
  CHECK(text("60", "d/m/y") == "1900-02-29");
  CHECK(text("61", "d/m/y") == "1900-03-01");
  CHECK(text("2", "d/m/y", DateSystem::proleptic_1900) == "1900-01-01");
  CHECK(text("-212", "d/m/y", DateSystem::proleptic_1900) == "1899-06-01");
  CHECK(text("2958466", "d/m/y") == "2958466");
}

TEST_CASE_METHOD(WorkbookReading, "a sheet's table is found below a title, and keeps its gaps",
                 "[sources][workbook]") {
  CHECK(grid({{"", "id", "", "v"}, {"", "1", "", ""}, {}, {"", "", "", "b"}, {"", "3", "", "c"}}) ==
        "id|v\n2: 1|NULL\n4: NULL|b\n5: 3|c\n");
  CHECK(grid({{"", "v"}, {"0", "a"}}) == "|v\n2: 0|a\n");
  CHECK(grid({{"id"}, {"1"}, {}, {"2"}}) == "id\n2: 1\n4: 2\n");
  CHECK(grid({{"", "id"}, {"", "1"}}, {.highest_number = 2}) == "|id\n2: NULL|1\n");
  CHECK(take_warnings().empty());

  CHECK(grid({{"id"}, {"id", "v"}, {"1", "a"}}, {.names = {"id"}}) == "id|v\n3: 1|a\n");
  CHECK_THAT(take_warnings(), has_text("the header is taken from row 2, below the title 'id'"));
  CHECK(grid({{"As of", "May"}, {}, {"id", "v", "w"}, {"1", "a", "b"}}) == "id|v|w\n4: 1|a|b\n");
  CHECK(grid({{"As of", "May"}, {"ID ", "v"}, {"1", "a"}}, {.names = {"id"}}) == "ID|v\n3: 1|a\n");
  options.skip_lines = 2;
  CHECK(grid({{"a", "b"}, {}, {"id", "v"}, {"1", "a"}}) == "id|v\n4: 1|a\n");
}

TEST_CASE_METHOD(WorkbookReading, "what may be no data in a sheet gets a warning",
                 "[sources][workbook]") {
  grid({{"id", "v"}, {"1", "2"}, {"id", "v"}, {"Total", "2"}});
  CHECK_THAT(take_warnings(), has_text("row 3: this repeats the header") &&
                                  has_text("row 4: this looks like a total"));
  grid({{"1", "a"}, {"2", "b"}});
  CHECK_THAT(take_warnings(), has_text("--no-header"));
  archive(WorkbookParts{sheet_of({{"id", "v"}, {"1", "a"}, {"", "b"}}) +
                        "<mergeCells><mergeCell ref='A2:A3'/></mergeCells>"}
              .archive());
  CHECK_THAT(take_warnings(), has_text("the cells A2:A3 are merged"));
  CHECK(row("<c r='AB7' t='e'><f>1/0</f><v>#DIV/0!</v></c>") == "7: #DIV/0!\n");
  CHECK_THAT(take_warnings(), has_text("cell AB7: the error '#DIV/0!'"));
  row("<c><f>1+1</f><v>0</v></c>", {.settings = "<calcPr fullCalcOnLoad='1'/>"});
  CHECK_THAT(take_warnings(), has_text("may be a placeholder"));
}

TEST_CASE_METHOD(WorkbookReading, "a damaged or boundless workbook is refused",
                 "[sources][workbook]") {
  CHECK_THROWS_WITH(row("<c><f>1+1</f><v/></c>"),
                    has_text("cell A7: this formula has no stored value"));
  CHECK_THROWS_WITH(row("<c t='s'><v>0</v></c>"), has_text("a string that the workbook lacks"));
  CHECK_THROWS_WITH(row("<c><v>1,5</v></c>"), has_text("A7 should hold a number"));
  CHECK_THROWS_WITH(row("<c r='B7'/><c r='A7'/>"), has_text("out of order"));
  CHECK_THROWS_WITH(row("<c r='XFE7'/>"), has_text("outside the sheet"));
  CHECK_THROWS_WITH(row("<c>"), has_text("its XML is damaged"));
  CHECK_THROWS_WITH(archive(make_zip({{"_rels/.rels", "<!DOCTYPE a [<!ENTITY b 'c'>]><a/>"}})),
                    has_text("document type declaration"));
  CHECK_THROWS_WITH(archive(make_zip({{"t.csv", "a"}})), has_text("unpack it first"));

  const std::string whole = WorkbookParts{sheet_of({{"id"}, {"bolt"}})}.archive();
  CHECK_THROWS_WITH(archive(whole.substr(0, whole.size() - 30)), has_text("damaged or cut short"));
  std::string changed = whole;
  changed[changed.find("bolt")] = 'v';
  CHECK_THROWS_WITH(archive(changed), has_text("CRC error"));
  // The unpacked size in the first entry of the directory.
  changed = whole;
  changed[changed.find("PK\1\2") + 27] = 0x7f;
  CHECK_THROWS_WITH(archive(changed), has_text("it unpacks to more than 256 MB"));
}

}  // namespace certus::test::sources
