#include <algorithm>
#include <nlohmann/json.hpp>

#include "solver/formats/dimacs.hpp"
#include "solver/sat/sat_solver.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test {
namespace {

std::string example(const std::string& name) { return source_path("data/examples/" + name); }

std::vector<std::string> on_shipping(std::vector<std::string> arguments) {
  for (const char* name : {"from-france.cqa", "orders.csv", "warehouses.csv"}) {
    arguments.push_back(source_path(std::string("data/shipping/") + name));
  }
  return arguments;
}

}  // namespace

TEST_CASE("solve reports each example, and check accepts its certificate", "[cli]") {
  const auto [name, answer, sat_status] =
      GENERATE(table<std::string, std::string, int>({{"chain.cqa", "certain", 20},
                                                     {"escape.cqa", "not-certain", 10},
                                                     {"colouring.cqa", "certain", 20}}));
  const Workspace folder;
  for (const char* algorithm : {"auto", "sat", "cert", "enumerate"}) {
    const auto solved = folder.certus(
        {"solve", example(name), "--algorithm", algorithm, "--json", "--certificate", "c"});
    REQUIRE(solved.status == 0);
    const auto json = nlohmann::json::parse(solved.out);
    CHECK(json["answer"] == answer);
    CHECK(json["algorithm"] == algorithm);
    CHECK(json["facts"] > json["blocks"]);
    CHECK(json["seconds"].is_number());
    const auto checked = folder.certus({"check", "c", example(name), "--json"});
    CHECK(checked.status == 0);
    CHECK(nlohmann::json::parse(checked.out)["claim"] == answer);
  }
  CHECK(folder.certus({"solve", example(name), "--sat-exit-codes"}).status == sat_status);
}

TEST_CASE("check exits with 1 for an invalid certificate and 2 for bad usage", "[cli]") {
  const Workspace folder;
  REQUIRE(folder.certus({"solve", example("chain.cqa"), "--certificate", "c"}).status == 0);
  const auto on_other_data = folder.certus({"check", "c", example("escape.cqa")});
  CHECK(on_other_data.status == 1);
  CHECK_THAT(on_other_data.out, has_text("invalid\nc:"));
  CHECK(folder.certus({"check", "c", "-q", "R(x | y), R(y | x)", example("chain.cqa")}).status ==
        1);
  CHECK(folder.certus({"check", "c"}).status == 2);
  CHECK(folder.certus({"check", example("chain.cqa"), example("chain.cqa")}).status == 2);
  REQUIRE(folder.certus({"classify", "R(x | y,z), R(z | x,y)", "--certificate", "t"}).status == 0);
  CHECK(folder.certus({"check", "t"}).status == 0);
  CHECK(folder.certus({"check", "t", "-q", "R(x | y,z), R(y | x,z)"}).status == 1);
}

TEST_CASE("check takes a certificate with a byte-order mark, in UTF-16 or with CR", "[cli]") {
  const Workspace folder;
  REQUIRE(folder.certus({"solve", example("chain.cqa"), "--certificate", "c"}).status == 0);
  const std::string text = folder.read("c");
  std::string wide = "\xff\xfe";
  for (const char byte : text) wide += {byte, '\0'};
  std::string with_returns = text;
  std::ranges::replace(with_returns, '\n', '\r');
  for (const std::string& variant : {"\xef\xbb\xbf" + text, wide, with_returns}) {
    CHECK(folder.certus({"check", folder.write("v", variant), example("chain.cqa")}).status == 0);
  }
}

TEST_CASE("the files of the paper's queries have the classes that they state", "[cli]") {
  const Workspace folder;
  for (char number = '1'; number <= '7'; ++number) {
    const std::string path = source_path(std::string("data/queries/q") + number + ".cqa");
    const auto json = nlohmann::json::parse(folder.certus({"classify", path, "--json"}).out);
    CHECK_THAT(read_file(path), has_text("Its class is " + json["class"].get<std::string>() + "."));
  }
}

TEST_CASE("solve lists certain and possible answers of a dirty table", "[cli]") {
  const Workspace folder;
  const auto certain = folder.certus(on_shipping({"solve", "--certificate", "c"}));
  CHECK(certain.out == "order\n1041\n1043\n1046\n1048\n");
  CHECK_THAT(certain.err, has_text("4 certain answers, of 7"));
  CHECK(folder.certus(on_shipping({"check", "c"})).status == 0);
  const auto possible =
      folder.certus(on_shipping({"solve", "--possible", "--json", "--certificate", "p"}));
  const auto json = nlohmann::json::parse(possible.out);
  CHECK(json["columns"] == nlohmann::json{"order"});
  CHECK(json["answers"].size() == 7);
  CHECK(json["undecided"].empty());
  CHECK(folder.certus(on_shipping({"check", "p"})).status == 0);
  CHECK_THAT(folder.certus(on_shipping({"solve", "--explain", "-o", "a.csv"})).out,
             has_text("orders(1043 | LYS)  or  orders(1043 | LIL)"));
  CHECK(folder.read("a.csv") == certain.out);
}

TEST_CASE("answers that a spreadsheet would run are guarded, and NULL is null", "[cli]") {
  const Workspace folder;
  folder.write("t.csv", "id,value\n1,=1+1\n2,NA\n");
  const std::vector<std::string> ask{"solve", "-q", "q(v) :- t(i | v)", "t.csv", "--null", "NA"};
  const auto with = [&](const char* flag) {
    auto arguments = ask;
    arguments.emplace_back(flag);
    return folder.certus(arguments).out;
  };
  CHECK(folder.certus(ask).out == "v\nNA\n'=1+1\n");
  CHECK(with("--raw") == "v\nNA\n=1+1\n");
  CHECK(nlohmann::json::parse(with("--json"))["answers"].dump() == R"([[null],["=1+1"]])");
}

TEST_CASE("explain shows a minimal set of blocks, or the repair's choices", "[cli]") {
  const Workspace folder;
  const auto certain = nlohmann::json::parse(
      folder.certus({"solve", example("chain.cqa"), "--explain", "--json"}).out);
  CHECK(certain["explanation"]["blocks"].size() == 3);
  CHECK(certain["explanation"]["minimal"] == true);
  const auto doubtful = nlohmann::json::parse(
      folder.certus({"solve", example("escape.cqa"), "--explain", "--json"}).out);
  CHECK(doubtful["explanation"]["choices"] == nlohmann::json{"R(a | d)", "R(b | c)"});
  CHECK(doubtful["explanation"]["losing"][1]["rows"][0]["line"] == 5);
}

TEST_CASE("encode writes a formula that is satisfiable exactly for an uncertain query", "[cli]") {
  const std::string encoding = GENERATE("compact", "plain");
  const Workspace folder;
  const Budget budget;
  for (const std::string name : {"chain.cqa", "escape.cqa", "colouring.cqa"}) {
    const auto result = folder.certus({"encode", example(name), "--encoding", encoding});
    const DimacsFormula formula = parse_dimacs(result.out);
    CHECK(formula.warnings.empty());
    CHECK_THAT(result.out, has_text(name == "colouring.cqa" ? "c 1 Edge(1" : "c 1 R(a | b)"));
    CHECK((SatSolver(formula.cnf, false, budget).solve() == SatStatus::satisfiable) ==
          (name == "escape.cqa"));
  }
}

TEST_CASE("a time limit and an interrupt end solve with unknown", "[cli]") {
  const Workspace folder;
  REQUIRE(folder.certus({"generate", "pigeons", "--size", "30", "-o", "p.cqa"}).status == 0);
  const auto run_script = [&](const std::string& script) {
    return run_process({"bash", "-c", script, program_path()},
                       {.directory = folder.path(), .timeout_seconds = 120});
  };
  const auto [script, reason] = GENERATE(table<std::string, std::string>({
      {R"("$0" solve p.cqa --algorithm sat --timeout 0.2 --certificate c)", "time limit"},
      {R"("$0" solve p.cqa --algorithm cert --timeout 0.2 --certificate c)", "time limit"},
      // Opening the pipe's other end waits until the program has set up its handlers.
      {R"(mkfifo in; (cat p.cqa >in; kill -INT $$) & exec "$0" solve in --algorithm sat --certificate c)",
       "interrupted"},
      {R"(mkfifo in; exec "$0" solve in --timeout 0.1 --certificate c)", "time limit"},
  }));
  CAPTURE(script);
  const ProcessResult result = run_script(script);
  CHECK(result.status == 3);
  CHECK(result.out.starts_with("unknown\n"));
  CHECK_THAT(result.out, has_text(reason));
  for (const auto& entry : std::filesystem::directory_iterator(folder.path())) {
    CHECK((entry.path().filename() == "p.cqa" || entry.path().filename() == "in"));
  }
}

TEST_CASE("solve refuses flags that do not apply, and never overwrites an input", "[cli]") {
  const Workspace folder;
  const std::string text = read_file(example("chain.cqa"));
  folder.write("d.cqa", text);
  const auto [flags, cause] = GENERATE(table<std::vector<std::string>, std::string>({
      {{"--algorithm", "fast"}, "not 'fast'"},
      {{"--algorithm", "sat", "-k", "2"}, "-k applies to"},
      {{"--algorithm", "cert", "-k", "0"}, "at least 1"},
      {{"--algorithm", "matching"}, "2way-determined"},
      {{"--certificate", "d.cqa"}, "input"},
      {{"-o", "answers.csv"}, "head variables"},
  }));
  std::vector<std::string> arguments{"solve", "d.cqa"};
  arguments.insert(arguments.end(), flags.begin(), flags.end());
  const auto result = folder.certus(arguments);
  CHECK(result.status == 2);
  CHECK_THAT(result.err, has_text(cause));
  CHECK(folder.read("d.cqa") == text);
}

TEST_CASE("the public tables have their known certain answers", "[cli][public]") {
  const auto data = public_data();
  if (!data) return;
  const auto [file, query, count] = GENERATE(table<std::string, std::string, std::size_t>({
      {"hospital.csv",
       "q(a,b) :- hospital(ProviderNumber: a | City: v), hospital(ProviderNumber: b | City: v)",
       110},
      {"met_1000.csv", "q(a,b) :- met_1000(Reign: a | Dynasty: v), met_1000(Reign: b | Dynasty: v)",
       282},
      {"routes.csv", "q(a) :- routes(1: a, 3: x | 5: y), routes(1: a, 3: y | 5: x)", 176},
  }));
  const Workspace folder;
  const auto run = [&, path = (*data / "tables" / file).string(),
                    text = query](std::vector<std::string> arguments) {
    arguments.insert(arguments.end(), {"-q", text, path, "--json"});
    if (path.ends_with("routes.csv")) arguments.emplace_back("--no-header");
    return nlohmann::json::parse(folder.certus(arguments).out);
  };
  for (const char* algorithm : {"auto", "sat"}) {
    CHECK(run({"solve", "--algorithm", algorithm, "--certificate", "c"})["answers"].size() ==
          count);
    CHECK(run({"check", "c"})["claim"] == "certain-answers");
  }
}

}  // namespace certus::test
