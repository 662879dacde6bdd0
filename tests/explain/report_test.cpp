#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

#include "solver/formats/csv_writer.hpp"
#include "solver/formats/html/markup.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test::explaining {
namespace {

const std::vector<std::string> markup_cells{
    "<script>document.title = 'ran'</script>",
    "</td></table><img src=x onerror=\"document.title = 'ran'\">",
    "' autofocus onfocus='document.title = 1", "&lt;b&gt; &amp; <!-- <style>",
    "</pre></h3><textarea>" + std::string(300, 'w')};

/// A table with markup in its name, its header, its keys and its values.
std::string write_markup_table(const Workspace& folder) {
  const auto row = [](std::vector<std::string_view> cells) {
    return format_csv_row(cells, CsvCells::raw);
  };
  std::string csv = row({"id", "<u>name"});
  for (const std::string& cell : markup_cells) csv += row({cell, cell}) + row({cell, "plain"});
  folder.write("<s>t.csv", csv);
  return "<s>t.csv";
}

/// Shows the page in a frame as narrow as a phone, without its policy, so that only the escaping
/// is tested. Returns a line for each thing that a script then finds wrong.
std::string faults_in_browser(const std::string& browser, const Workspace& folder,
                              std::string page) {
  const std::size_t policy = page.find("<meta http-equiv");
  REQUIRE(policy != std::string::npos);
  page.erase(policy, page.find('>', policy) + 1 - policy);
  std::string harness = "<!DOCTYPE html><meta charset='utf-8'><output></output>";
  for (const std::string& cell : markup_cells) harness += html::element("data", cell);
  harness += R"(<script>
function inspect(page) {
  const known = 'HTML HEAD META TITLE STYLE BODY NAV A H1 H2 H3 P PRE DIV B I BDI SPAN ' +
                'TABLE TBODY TR TH TD';
  const faults = [];
  for (const element of page.querySelectorAll('*')) {
    if (!known.split(' ').includes(element.tagName)) faults.push('element ' + element.tagName);
    for (const name of element.getAttributeNames()) {
      if (!/^(class|style|id|href|lang|charset|name|content)$/.test(name)) faults.push(name);
    }
  }
  const marked = [...page.querySelectorAll('td.marked')].map(cell => cell.textContent);
  for (const cell of document.querySelectorAll('data')) {
    if (!marked.includes(cell.textContent)) faults.push('no marked cell ' + cell.textContent);
  }
  if (page.title != page.querySelector('h1').textContent) faults.push('a script ran');
  if (page.documentElement.scrollWidth > 360) faults.push('the page is too wide');
  document.querySelector('output').textContent = faults.join('\n') || 'none';
}
</script><iframe width='360' onload='inspect(this.contentDocument)' srcdoc=')";
  const std::string path = folder.write("harness.html", harness + html::markup_text(page) + "'>");
  std::vector<std::string> command{browser,
                                   "--headless",
                                   "--disable-gpu",
                                   "--disable-quic",
                                   "--no-first-run",
                                   "--disable-background-networking",
                                   "--disable-component-update",
                                   "--disable-sync",
                                   "--user-data-dir=" + folder.path("profile"),
                                   "--dump-dom",
                                   "file://" + path};
  if (geteuid() == 0) command.emplace_back("--no-sandbox");
  const ProcessResult result = run_process(command, {.timeout_seconds = 120});
  INFO(result.err);
  const std::size_t start = result.out.find("<output>");
  REQUIRE(start != std::string::npos);
  return result.out.substr(start + 8, result.out.find("</output>") - start - 8);
}

}  // namespace

TEST_CASE("in a browser, markup in cells stays text and the report fits a phone", "[explain]") {
  const auto browser = find_program("chromium");
  if (!browser) {
    std::cout << "SKIPPED: chromium is not installed\n";
    return;
  }
  const Workspace folder;
  const std::string table = write_markup_table(folder);
  using Words = std::vector<std::string>;
  Words arguments = GENERATE_COPY(Words{"conflicts", table, "--key", "id"},
                                  Words{"solve", "t=" + table, "--key", "id", "-q",
                                        "SELECT id, \"<u>name\" FROM t -- </pre><q>"});
  arguments.insert(arguments.end(), {"--report", "report.html"});
  const ProcessResult result = folder.certus(arguments);
  INFO(result.err);
  REQUIRE(result.status == 0);
  CHECK(faults_in_browser(*browser, folder, folder.read("report.html")) == "none");
}

TEST_CASE("a report stays small, and says what it left out", "[explain]") {
  const Workspace folder;
  std::string csv = "id,value\n";
  for (int i = 0; i < 5000; ++i) csv += fmt::format("{0},a\n{0},b\n", i);
  csv += "7," + std::string(100'000, 'x') + '\n';
  folder.write("t.csv", csv);
  REQUIRE(folder.certus({"conflicts", "t.csv", "--key", "id", "--report", "c.html"}).status == 0);
  const std::string conflicts = folder.read("c.html");
  CHECK(conflicts.size() < 100'000);
  CHECK(conflicts.find("t: id = 7<") < conflicts.find("t: id = 0<"));
  CHECK_THAT(conflicts, has_text("Left out: 4,900 more keys") && has_text("(99600 more bytes)"));
  REQUIRE(
      folder.certus({"solve", "t.csv", "-q", "q(i,v) :- t(i | v)", "--report", "a.html"}).status ==
      0);
  const std::string answers = folder.read("a.html");
  CHECK(answers.size() < 150'000);
  CHECK_THAT(answers, has_text("Left out: 4,900 more keys") && has_text("9,801 more answers"));
}

TEST_CASE("public tables: one flight fits on a screen, and misspelt cities stand out",
          "[explain]") {
  const auto data = public_data();
  if (!data) return;
  const Workspace folder;
  const auto flight =
      folder.certus({"solve", *data / "tables/routes.csv", "--no-header", "--explain", "-q",
                     "q() :- routes(1: '2B', 3: 'AER' | 5: y), routes(1: '2B', 3: y | 5: 'AER')"});
  CHECK(std::ranges::count(flight.out, '\n') <= 24);
  CHECK_THAT(flight.out, has_text("routes(2B,KZN | AER)"));
  const auto cities = folder.certus(
      {"conflicts", *data / "tables/hospital.csv", "--key", "ProviderNumber", "--columns", "City"});
  CHECK_THAT(cities.out, has_text("24  birmingham") && has_text(" 1  birminxham"));
}

}  // namespace certus::test::explaining
