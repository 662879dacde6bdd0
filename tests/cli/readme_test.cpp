// Runs the `console` blocks of each page in one folder. The lines after a command must appear in
// its output in that order; a line that ends in "..." need only begin one.

#include <sstream>

#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test {
namespace {

struct ReadmeExample {
  std::string command;
  std::vector<std::string> output;
};

std::vector<ReadmeExample> examples_in(const std::string& page) {
  std::vector<ReadmeExample> examples;
  std::istringstream lines(read_file(source_path(page)));
  bool is_in_block = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("```")) {
      is_in_block = line == "```console";
    } else if (is_in_block && line.starts_with("$ ")) {
      examples.push_back({line.substr(2)});
    } else if (is_in_block && examples.back().command.ends_with('\\')) {
      examples.back().command += '\n' + line;
    } else if (is_in_block) {
      examples.back().output.push_back(line);
    }
  }
  return examples;
}

/// Returns their number.
std::size_t check_examples(const std::string& page) {
  const Workspace folder;
  std::filesystem::copy(source_path("data"), folder.path("data"),
                        std::filesystem::copy_options::recursive);
  const std::string bin = std::filesystem::path(program_path()).parent_path();
  const auto examples = examples_in(page);
  for (const ReadmeExample& example : examples) {
    const ProcessResult result =
        run_process({"bash", "-c", "PATH=$0:$PATH; exec 2>&1; " + example.command, bin},
                    {.directory = folder.path()});
    INFO(page << ": " << example.command << '\n' << result.out);
    CHECK(result.status != 2);
    CHECK(result.status < 4);
    const std::string printed = '\n' + result.out;
    std::size_t position = 0;
    for (const std::string& line : example.output) {
      CAPTURE(line);
      const std::string wanted =
          '\n' + (line.ends_with("...") ? line.substr(0, line.size() - 3) : line + '\n');
      position = printed.find(wanted, position);
      REQUIRE(position++ != std::string::npos);
    }
  }
  return examples.size();
}

}  // namespace

TEST_CASE("the examples of the README print what it shows", "[cli][readme]") {
  REQUIRE(check_examples("README.md") >= 8);
}

TEST_CASE("the examples of the manual print what it shows", "[cli][readme]") {
  std::size_t count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(source_path("docs"))) {
    if (entry.path().extension() != ".md") continue;
    count += check_examples("docs/" + entry.path().filename().string());
  }
  CHECK(count >= 20);
}

}  // namespace certus::test
