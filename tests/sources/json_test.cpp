#include "solver/sources/json/json_source.hpp"
#include "tests/sources/source_rows.hpp"

namespace certus::test::sources {
namespace {

std::string json_table(std::string_view text, const TableHint& hint = {}) {
  return Reading().dump(*open_json("t.json", Bytes(text)), "t", hint);
}

}  // namespace

TEST_CASE("JSON rows come as lines, as an array or one after another", "[sources][json]") {
  const std::string columns = "id bigint|item|size bigint\n";
  CHECK(json_table(
            "{\"id\":1,\"item\":\"a}\"}\r\n\r\n\ufeff{\"item\":\"\",\"size\":4,\"id\":null}") ==
        columns + "1: 1|a}|NULL\n3: NULL||4\n");
  CHECK(json_table("[\n {\"id\": 1,\n  \"item\": \"\\u00e9\\\"\"},\n {\"size\": -0 } ,{}\n]\n") ==
        columns + "2: 1|é\"|NULL\n4: NULL|NULL|-0\n4: NULL|NULL|NULL\n");
  CHECK(json_table("[]", {.names = {"a", "b"}}) == "a|b\n");
}

TEST_CASE("JSON numbers keep their digits, and nested values become text", "[sources][json]") {
  CHECK(json_table(R"({"big":123456789012345678901234567890,"d":21.50,"e":1E400,"b":true,"m":1,)"
                   R"("n": {"k\u0041" : [1.0, "\n", null, {}]}})"
                   "\n"
                   R"({"big":9007199254740993,"d":0.1,"e":2,"b":false,"m":"x","n":7})") ==
        "big numeric(1000,0)|d numeric(1000,2)|e numeric|b boolean|m|n text\n"
        R"(1: 123456789012345678901234567890|21.50|1E400|true|1|{"kA":[1.0,"\u000a",null,{}]})"
        "\n2: 9007199254740993|0.1|2|false|x|7\n");
  CHECK(json_table(R"({"a":1.5} {"a":NaN})") == "a\n1: 1.5\n1: NaN\n");
}

TEST_CASE("a field that first occurs late in a large JSON file is a column", "[sources][json]") {
  std::string text;
  std::string expected = "a bigint|late numeric(1000,1)\n";
  constexpr int count = 20'000;
  for (int i = 1; i < count; ++i) {
    text += "{\"a\":" + std::to_string(i) + "}\n";
    expected += std::to_string(i) + ": " + std::to_string(i) + "|NULL\n";
  }
  CHECK((json_table(text + R"({"late":0.5})") == expected + "20000: NULL|0.5\n"));
}

TEST_CASE("a fault in JSON is refused with its line", "[sources][json]") {
  const std::vector<std::pair<std::string, std::string>> faults{
      {R"({"a":1,"a":2})", "this row has two fields 'a'"},
      {R"({"a":None})", "'None' is no JSON value"},
      {"// exported", "JSON has no comments"},
      {R"({"a":007})", "'007' is no JSON value"},
      {R"({"a":[1.]})", "'1.' is no JSON value"},
      {R"({"a":1,})", "this is not valid JSON"},
      {R"({"a":1 "b":2})", "this is not valid JSON"},
      {R"({"a":[1}})", "this is not valid JSON"},
      {R"({"a":1])", "this is not valid JSON"},
      {R"({"a":"\ud800"})", "a string has an invalid escape"},
      {R"({"a":"cut)", "a string is not closed"},
      {R"({"a":1)", "this object is never closed"},
      {R"([1, 2])", "a row must be a JSON object"},
      {"{\"a\":" + std::string(5000, '[') + std::string(5000, ']') + '}',
       "values may be nested 256 deep"}};
  for (const auto& [row, cause] : faults) {
    INFO(row);
    CHECK_THROWS_WITH(json_table("{\"a\":0}\n" + row + "\n{\"a\":3}\n"),
                      has_text("t.json:2: " + cause));
  }
  CHECK_THROWS_WITH(json_table("[{\"a\":1},\n{\"a\":2}"),
                    has_text("t.json:2: the array is never closed"));
  CHECK_THROWS_WITH(json_table("[{\"a\":1}]\n[{\"a\":2}]"),
                    has_text("t.json:2: there is more text"));
}

TEST_CASE("rows inside an outer JSON object get a warning", "[sources][json]") {
  Reading reading;
  reading.dump(*open_json("t.json", Bytes(R"({"count": 1, "data": [{"id": 1}]})")), "t");
  CHECK_THAT(reading.take_warnings(), has_text("if its rows are those under 'data'"));
}

}  // namespace certus::test::sources
