#include <set>
#include <sstream>

#include "solver/base/parallel.hpp"
#include "solver/formats/csv_writer.hpp"
#include "tests/support/loading.hpp"

namespace certus::test::io {

TEST_CASE("a table reads the same however it was saved", "[io][table]") {
  const std::string body = "007,Zoé,Lyon\n007,Ann,Nice\n7,Bob,Lyon\n";
  const std::string clean = "id,name,city\n" + body;
  std::vector<Form> forms = saved_forms(clean);
  forms.insert(
      forms.end(),
      {{"semicolons", replaced(clean, ",", ";")},
       {"tabs", replaced(clean, ",", "\t")},
       {"bars", replaced(clean, ",", "|")},
       {"every cell quoted",
        "\"id\",\"name\",\"city\"\n\"007\",\"Zoé\",\"Lyon\"\n007, \"Ann\" ,Nice\n7,Bob,\"Lyon\""},
       {"rows of empty cells", replaced(clean, "\n", "\n,,\n")},
       {"a repeated row", clean + "7,Bob,Lyon\n"},
       {"a title", "Staff\n" + clean},
       {"a title padded with separators", "Staff,,\n,,\n" + clean},
       {"a title with a comma", "Staff, March\n\n" + clean},
       {"a title with a comma above semicolons", "Staff, March\n" + replaced(clean, ",", ";")},
       {"comments above the header", "# one, two\n# three\n" + clean},
       {"a sep= line", "sep=:\n" + replaced(clean, ",", ":")},
       {"a quoted sep= line", "\"sep=;\"\r\n" + replaced(clean, ",", ";")},
       {"spaces around header names", " id , name,city\u00a0\n" + body},
       {"column names in another case", "ID,Name,CITY\n" + body},
       {"a separator at the end of each line", replaced(clean, "\n", ",\n")}});
  for (const Form& form : forms) {
    DYNAMIC_SECTION(form.name) {
      for (const char* query :
           {"R(x | y,z)", "R(id: x | name: y, city: z)", "R(1: x | 2: y, 3: z)"}) {
        CHECK(facts_of(load_csv(query, form.bytes)) ==
              "R(007 | Zoé,Lyon) R(007 | Ann,Nice) R(7 | Bob,Lyon)");
      }
    }
  }
  CHECK(warnings_of(load_csv("R(x | y,z)", clean)).empty());
}

TEST_CASE("quoted cells hold separators, quotes and line breaks", "[io][table]") {
  const std::string table = "k,v\n\"a,b;c\",\"say \"\"hi\"\"\"\n5\" disk,\"two\nlines\"\n";
  for (const char* line_end : {"\n", "\r\n", "\r"}) {
    CHECK(rows_of(load_csv("R(x | y)", replaced(table, "\n", line_end)).database) ==
          std::vector<Texts>{{"a,b;c", "say \"hi\""}, {"5\" disk", "two\nlines"}});
  }
}

TEST_CASE("the separator is the one that splits the rows evenly", "[io][table]") {
  CHECK(facts_of(load_csv("R(x | y)", "k;v\n1,5;2,5\n")) == R"(R("1,5" | "2,5"))");
  CHECK(facts_of(load_csv("R(x | y)", "k,v\na,b;c\nd,e;f\n")) == R"(R(a | "b;c") R(d | "e;f"))");
  CHECK(facts_of(load_csv("R(x | y)", "1,5;2,5\n", {.header = false})) == R"(R("1,5" | "2,5"))");
  CHECK(facts_of(load_csv("R(x |)", "k\na;b\nc\n")) == R"(R("a;b" |) R(c |))");
  CHECK(facts_of(load_csv("R(x | y)", "k;l,v\na;b,c\n", {.separator = ';'})) == R"(R(a | "b,c"))");
}

TEST_CASE("a faulty or ambiguous table is refused with its line and cause", "[io][table]") {
  struct Fault {
    std::string query, table, cause;
  };
  const std::vector<Fault> faults{
      {"R(x | y)", "k,v\n\"a\nb\",c\nd\n", "t.csv:4: this row has 1 cell, but the first has 2"},
      {"R(x | y)", "k,v\r\na,b\r\nc,d,e\r\n", "t.csv:3: this row has 3 cells"},
      {"R(x | y)", "k;v\na;b;c\n", "t.csv:2: this row has 3 cells"},
      {"R(x | y)", "k,v\na,b\nc,\"d\ne,f\n", "t.csv:3: a quote that opens a cell"},
      {"R(x | y)", "k,v\n\"a\",\"b \"c\"\"\n", "t.csv:2: a cell goes on after its closing quote"},
      {"R(x | y)", "k;l,v\na;b,c\n", "could be ',' or ';'; choose it with --separator"},
      {"R(x | y)", "k,v,w\na,b,c\n",
       "arity 2 in the query, but the data has 3 columns ('k', 'v', 'w')"},
      {"R(x |)", "k;v\na;b\n", "arity 1 in the query, but the data has 2 columns"},
      {"R(x | y)", "k v\na b\n", "--separator"},
      {"R(x | y)", "", "the table is empty"},
      {"R(k: x | w: y)", "k,v\na,b\n", "no column is named 'w'; the columns are 'k', 'v'"},
      {"R(k: x | v: y)", "k,v,v\na,b,c\n", "'v' is ambiguous: it fits columns 2 and 3"},
      {"R(k: x | vv: y)", "k,Vv,vV\na,b,c\n", "'vv' is ambiguous"},
      {"R(1: x | 3: y)", "k,v\na,b\n", "picks column 3, but the data has 2 columns"},
      {"R(x | y)", "k,v\né,b\n\xe9,c\n", "t.csv:3: this line is not UTF-8"},
      {"R(x | y)", {"k,v\na,b\0c\n", 10}, "t.csv:2: a NUL byte"},
      // One NUL in a short file does not make it UTF-16.
      {"R(x | y)", {"k,v\n\0,", 6}, "t.csv:2: a NUL byte"},
      {"R(x | y)", "\xff\xfek", "not UTF-16LE text"},
      {"R(x | y)", "PK\3\4", "the workbook is damaged"}};
  for (const Fault& fault : faults) {
    CHECK_THROWS_WITH(load_csv(fault.query, fault.table), has_text(fault.cause));
  }
  CHECK_THROWS_WITH(load_csv("R(k: x |)", "k\n", {.header = false}), has_text("have no names"));
  const std::string margin = "k,v,\n" + replaced(std::string(200, '.'), ".", "a,b,\n") + "c,d,e\n";
  CHECK_THROWS_WITH(load_csv("R(x | y)", margin), has_text("t.csv:202: column 3 has a value"));
}

TEST_CASE("every guess about a table comes with a warning", "[io][table]") {
  const std::vector<std::pair<std::string, std::string>> doubts{
      {"1,2\n3,4\n", "--no-header"},
      {"a,b\nb,c\n", "--no-header"},
      {"k1,x\nk22,y\n", "--no-header"},
      {"Staff\nk,v\na,b\n", "'Staff' is skipped as a title"},
      {"k,v\n\xe9,b\n", "t.csv:2: this is not UTF-8, so the file is read as Windows-1252"},
      {"k,v\na,b\n,\n", "t.csv:3: rows in which every cell is empty are skipped"},
      {"k,v\na,b\nk,v\n", "t.csv:3: this row repeats the header"},
      {"k,v\na,1\nTotal,1\n", "t.csv:3: the last row looks like a total"},
      {"k, v\na, b\n", "--trim"},
      {"k, v\n\"a\", b\n", "--trim"},
      {"city,id\na,b\n", "the variable id stands for column 1, 'city'"}};
  for (const auto& [table, warning] : doubts) {
    CHECK_THAT(warnings_of(load_csv("R(id | city)", table)), has_text(warning));
  }
  CHECK_THAT(warnings_of(load_csv("R(a | b,c,d)", "who,,where,\nid,name,city,land\ne,f,g,h\n")),
             has_text("--skip-lines"));
}

TEST_CASE("options settle what a table leaves open", "[io][table]") {
  const Instance latin2 = load_csv("R(x | y)", "k,v\n\xb3,b\n", {.charset = "ISO-8859-2"});
  CHECK(facts_of(latin2) + warnings_of(latin2) == "R(ł | b)");
  CHECK(facts_of(load_csv("R(x | y)", "k,v\n\x80,b\n")) == "R(€ | b)");
  CHECK(facts_of(load_csv("R(x | y)", "by,me\nk,v\na,b\n", {.skip_lines = 1})) == "R(a | b)");
  CHECK(facts_of(load_csv("R(x | y)", "k,\na,b\nc,d\n", {.skip_lines = 0})) == "R(a | b) R(c | d)");
  CHECK(facts_of(load_csv("R(x | y)", "", {.header = false})).empty());
  CHECK(facts_of(load_csv("R(V: x | v: y)", "v,V\na,b\n")) == "R(b | a)");
  CHECK_THROWS_WITH(load_csv("R(x |)", "k\n", {.charset = "nonesuch"}), has_text("unknown"));
}

TEST_CASE("the keys (1, 11) and (11, 1) differ", "[io][values]") {
  CHECK(load_csv("R(x,y | z)", "k,l,v\n1,11,a\n11,1,b\n").database.blocks().block_count() == 2);
}

TEST_CASE("an empty cell is a value, with a warning, unless it is made null", "[io][values]") {
  const std::string table = "k,v,w\n,a,\n,b,c\nd,,c\n";
  const Instance plain = load_csv("R(k: x | v: y, w: _), R(k: z | v: y)", table);
  CHECK(plain.database.blocks().block_count() == 2);
  CHECK_THAT(warnings_of(plain), has_text("the key column 'k' of R has 2 empty cells"));
  CHECK_THAT(warnings_of(plain), has_text("the join column 'v' of R has 1 empty cell"));
  CHECK(plain.warnings.size() == 2);
  const Instance nulls = load_csv("R(x | y,z)", table, {.null_texts = {"", "c"}});
  CHECK(nulls.database.blocks().block_count() == 3);
  CHECK(facts_of(nulls) + warnings_of(nulls) == R"(R(\N | a,\N) R(\N | b,\N) R(d | \N,\N))");
}

TEST_CASE("keys that look alike get a warning that names the flag that folds them",
          "[io][values]") {
  struct Pair {
    std::string left, right, flag;
    Folding folding;
  };
  const std::vector<Pair> pairs{
      {"lyon", "Lyon", "--fold-case", {.letter_case = true}},
      {"a_longer_nameX", "a_longer_namex", "--fold-case", {.letter_case = true}},
      {"École", "éCOLE", "--fold-case", {.letter_case = true}},
      {"a", "a ", "--trim", {.outer_spaces = true}},
      {" 1234567", "1234567", "--trim", {.outer_spaces = true}},
      {"12345678\t", "12345678", "--trim", {.outer_spaces = true}},
      {"a", "a\u00a0", "--trim", {.outer_spaces = true}},
      {"\u00e9", "e\u0301", "--fold-unicode", {.unicode_form = true}},
      {"\uff2c\uff11", "L1", "--fold-compatible", {.compatibility_form = true}},
      {"o\ufb03ce", "office", "--fold-case", {.letter_case = true}},
      {"A ", "a", "--trim --fold-case", {.outer_spaces = true, .letter_case = true}}};
  for (const Pair& pair : pairs) {
    const std::string table = "k,v\n" + pair.left + ",1\n" + pair.right + ",2\n";
    const Instance apart = load_csv("R(x | y)", table);
    CHECK(apart.database.blocks().block_count() == 2);
    CHECK_THAT(warnings_of(apart), has_text("; " + pair.flag + " would join them"));
    const Instance joined = load_csv("R(x | y)", table, {.folding = pair.folding});
    CHECK(joined.database.blocks().block_count() == 1);
    CHECK(warnings_of(joined).empty());
  }
  CHECK(warnings_of(load_csv("R(x | y)", "k,v\na,A\nB c,a\n")).empty());
  CHECK_THAT(warnings_of(load_csv("R(x | y), R(y | z)", "k,v\na,A\n")), has_text("--fold-case"));
  CHECK_THAT(warnings_of(load_csv("R(x | 'lyon')", "k,v\na,Lyon\n")), has_text("--fold-case"));
  CHECK(load_csv("R(x | 'LYON')", "k,v\n", {.folding = {.letter_case = true}}).query ==
        parse_query("R(x | 'lyon')"));
}

TEST_CASE("a written table reads back the same, on any number of threads", "[io][table]") {
  Random random(3);
  for (const std::size_t count : {0, 1, 5, 30, 25'000}) {
    std::ostringstream out;
    CsvWriter writer(out, CsvCells::raw);
    writer.row(Texts{"k", "v"});
    std::vector<Texts> rows;
    for (std::set<Texts> seen; seen.size() < count;) {
      Texts row{awkward_text(random), awkward_text(random)};
      // Makes pieces start inside quotes, and one lie wholly inside them.
      if (rows.size() == 1000) row[1] = replaced(std::string(40'000, '.'), ".", "a,b\n");
      writer.row(row);
      if (seen.insert(row).second) rows.push_back(row);
    }
    std::vector<std::vector<ElementId>> ids;
    for (const std::size_t jobs : {1, 3, 0}) {
      set_job_count(jobs);
      const Database database = load_csv("R(x,y |)", out.str()).database;
      CHECK((rows_of(database) == rows));
      ids.emplace_back(database.cells({}).begin(), database.cells({}).end());
      CHECK((ids.back() == ids.front()));
    }
  }
}

TEST_CASE("cells that a spreadsheet would run are guarded, unless raw", "[io][output]") {
  const std::vector<std::string_view> cells{"=1+1", "@a", "+a", "-2+3", " =a", "-1.5", "a=b"};
  CHECK(format_csv_row(cells, CsvCells::guarded) == "'=1+1,'@a,'+a,'-2+3,\"' =a\",-1.5,a=b\n");
  CHECK(format_csv_row(cells, CsvCells::raw) == "=1+1,@a,+a,-2+3,\" =a\",-1.5,a=b\n");
}

TEST_CASE("the public tables load", "[io][table]") {
  const auto folder = public_data();
  if (!folder) return;
  const Instance routes =
      load_files("routes(1: a, 3: x | 5: y)", {*folder / "tables/routes.csv"}, {.header = false});
  CHECK(routes.database.fact_count() == 67'663);
  const Instance met = load_files("T(Reign: a | Dynasty: v)", {*folder / "tables/met_1000.csv"});
  CHECK(met.database.fact_count() == 37);
}

}  // namespace certus::test::io
