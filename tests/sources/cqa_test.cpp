#include <sstream>

#include "solver/files/byte_marks.hpp"
#include "solver/files/bytes.hpp"
#include "tests/support/loading.hpp"

namespace certus::test::io {

TEST_CASE("a .cqa file reads the same however it was saved", "[io][cqa]") {
  const std::string clean = "# note\nq() :- R(x | y).\nR(a | \"b c\").\nR(a | é).\nR(007 | 7).\n";
  std::vector<Form> forms = saved_forms(clean);
  forms.insert(forms.end(), {{"curly quotes", replaced(replaced(clean, " \"", " “"), "\")", "”)")},
                             {"single quotes", replaced(clean, "\"", "'")},
                             {"no full stops", replaced(clean, ".", "")},
                             {"no-break spaces", replaced(clean, " | ", "\u00a0|\u00a0")},
                             {"indented, with comments", replaced(clean, ".\nR", ". % why\n\tR")},
                             {"query last and on three lines",
                              "R(a|\"b c\").\nR(a|é).\nR(007|7).\nq() :-\n % first\n R(x | y).\n"},
                             {"ASP",
                              "q :- R(x|y).\n#show R/2.\nR(a,\"b c\"). R(a,é).\n%* R(no,no).\n"
                              "R(no,no). *% R(007,7).\nother(f(1, g(2))). flag.\n"}});
  for (const Form& form : forms) {
    DYNAMIC_SECTION(form.name) {
      const Instance instance = load_bytes({}, "-", form.bytes);
      CHECK(format_query(instance.query) == "R(x | y)");
      CHECK(facts_of(instance) == "R(a | \"b c\") R(a | é) R(007 | 7)");
    }
  }
}

TEST_CASE("a faulty .cqa file is refused with its line", "[io][cqa]") {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"R(a | b", "text:3: expected ')'"},
      {"R", "text:3: expected a fact"},
      {"R(New York | b).", "text:3: expected ',' or ')'"},
      {"R(a | \"b).", "text:3: this quote is not closed"},
      {"R(a,).", "text:3: expected a value"},
      {"R(a | b,c).", "text:3: R has arity 2 in the query, but the data has 3 columns"},
      {"R(a,b |).", "text:3: the key of R has 2 positions here, but 1 in the query"},
      {"R(| a,b).", "text:3: the key of R has 0 positions here"},
      {"R(1..3 | b).", "text:3: intervals are not expanded"},
      {"R(1;2 | b).", "text:3: expected ',' or ')'"},
      {"R(a | b), R(b | c)", "text:3: expected the end of the fact"},
      {"p() :- R(x | x).", "text:3: a file holds one query"},
      {"#defined R/3.", "text:3: R has arity 2"}};
  for (const auto& [line, cause] : faults) {
    CHECK_THROWS_WITH(parse_instance("q() :- R(x | y).\nR(a | b).\n" + line + "\n"),
                      has_text(cause));
  }
  CHECK_THROWS_WITH(parse_instance("\nq() :- R(x y).\n"), has_text("text:2: expected ','"));
  CHECK_THROWS_WITH(parse_instance("R(a | b).\n"), has_text("there is no query"));
  CHECK_THROWS_WITH(parse_instance("# certus cqa 2\n"), has_text("version '2'"));
}

TEST_CASE("a relation must be in the data, or be declared empty", "[io][cqa]") {
  const std::string text = "q() :- R(x | y), S(y | z).\nR(a | b).\ns(b | c).\n";
  CHECK_THROWS_WITH(parse_instance(text), has_text("no relation S; it has 'R', 's'"));
  CHECK(facts_of(parse_instance(text + "#defined S/2.\n")) == "R(a | b)");
}

TEST_CASE("a given query overrides the file's, which overrides the fallback", "[io][cqa]") {
  const Query other = parse_query("R(3: x | 1: y)");
  const std::string facts = "R(a | b,c).\nR(d | e,f).\n";
  const std::string text = "q() :- R(x | y,z).\n" + facts;
  CHECK(facts_of(parse_instance(text, {.given = other})) == "R(c | a) R(f | d)");
  CHECK(facts_of(parse_instance(text, {.fallback = other})) == "R(a | b,c) R(d | e,f)");
  CHECK(parse_instance(facts, {.fallback = other}).query == other);
  CHECK_THROWS_WITH(parse_instance(facts + "R(a | b,c,d).\n", {other}),
                    has_text("text:3: R has 4"));
}

TEST_CASE("what looks like a comment or a query inside quotes is a value", "[io][cqa]") {
  CHECK(facts_of(parse_instance("R(\":-\" | \"%*\").\nR(\"*%\" | \"#\").\nq() :- R(x | y).")) ==
        "R(\":-\" | \"%*\") R(\"*%\" | \"#\")");
  CHECK(facts_of(parse_instance("q() :- R(x |).\nR(\"%*\"). %*\nR(no).\n*%")) == "R(\"%*\" |)");
}

TEST_CASE("version 1 of the .cqa format still opens", "[io][cqa]") {
  const Instance instance = load_instance({}, Texts{source_path("tests/fixtures/io/version1.cqa")});
  CHECK(format_query(instance.query) == R"(q(x) :- R(x | y,'it\'s'), "an empty one"(y |))");
  CHECK(rows_of(instance.database) == std::vector<Texts>{{"a", "007", "-1.5"},
                                                         {"a", "two words", ""},
                                                         {"é", {"\"\\\n\r\t\0\xff", 7}, ""}});
  CHECK(instance.database.values(FactId{1})[2] != null_element);
  CHECK(instance.database.values(FactId{2})[2] == null_element);
}

TEST_CASE("a written .cqa file reads back the same, with or without the fast path", "[io][cqa]") {
  Random random(1);
  const Query query = parse_query("R(x | y,z), \"S 2\"(x,y |), T(| x), U(|), Empty(x |)");
  for (const std::size_t count : {0, 1, 40, 20'000}) {
    DatabaseBuilder builder(query);
    for (std::size_t i = 0; i < count; ++i) {
      const auto relation = to_id<RelationId>(random.below(4));
      std::vector<ElementId> row(query.relations[relation].arity, null_element);
      for (ElementId& value : row) {
        if (random.chance(0.95)) value = builder.element(awkward_text(random));
      }
      builder.add(relation, row);
    }
    const Instance written{query, std::move(builder).build()};
    std::ostringstream out;
    write_cqa(out, query, written.database, Texts{"%* two\nlines :- \xff\r"});
    const Instance read = parse_instance(out.str());
    CHECK(read.query == query);
    CHECK((facts_of(read) == facts_of(written)));
    CHECK((facts_of(parse_instance(replaced(out.str(), "\n", "\n "))) == facts_of(written)));
  }
}

TEST_CASE("a block is shown by its key", "[io][cqa]") {
  const Database database = parse_instance("q() :- R(x,y | z), S(x |).\nR(a,b|c).\nS(d).").database;
  CHECK(format_block(database, BlockId{0}) == "R(a,b | ...)");
  CHECK(format_block(database, BlockId{1}) == "S(d |)");
}

TEST_CASE("vector and portable code mark the same bytes", "[io][cqa]") {
  Random random(2);
  const std::string members = ",\"\n\x7f";
  for (std::size_t size = 0; size < 300; size += 7) {
    std::string text(size, 'x');
    for (char& byte : text) byte = random.chance(0.5) ? 'x' : static_cast<char>(random.next());
    const Bytes bytes(text);
    for (const Instructions instructions : {Instructions::portable, Instructions::best}) {
      const ByteMarks inside(bytes.view(), AsciiSet(members), Marked::members, instructions);
      const ByteMarks outside(bytes.view(), AsciiSet("x"), Marked::others, instructions);
      for (std::size_t i = 0; i <= size; ++i) {
        REQUIRE(inside.next(i) == std::min(text.find_first_of(members, i), size));
        REQUIRE(outside.next(i) == std::min(text.find_first_not_of('x', i), size));
      }
    }
  }
}

}  // namespace certus::test::io
