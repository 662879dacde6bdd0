#include <algorithm>
#include <map>
#include <set>
#include <sstream>

#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test {
namespace {

struct SourceFolder {
  std::set<std::string> modules;
  /// The folders that it includes from, each with a file that does.
  std::map<std::string, std::string> uses;
};

/// Relative to the root.
std::vector<std::filesystem::path> source_files() {
  std::vector<std::filesystem::path> files;
  for (const char* top : {"api", "bench", "cli", "reductions", "solver", "verifier"}) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(source_path(top))) {
      const auto path = std::filesystem::relative(entry.path(), source_path(""));
      if (path.extension() == ".cpp" || path.extension() == ".hpp") files.push_back(path);
    }
  }
  return files;
}

/// By their paths from the root, which end in a slash.
std::map<std::string, SourceFolder> source_folders() {
  const std::string directive = "#include \"";
  std::map<std::string, SourceFolder> folders;
  for (const auto& path : source_files()) {
    SourceFolder& folder = folders[path.parent_path().string() + '/'];
    folder.modules.insert(path.stem());
    std::istringstream lines(read_file(source_path(path.string())));
    for (std::string line; std::getline(lines, line);) {
      if (!line.starts_with(directive) || line.starts_with(directive + "certus/")) continue;
      const std::string included = line.substr(directive.size());
      folder.uses.emplace(included.substr(0, included.rfind('/') + 1), path);
    }
  }
  return folders;
}

}  // namespace

TEST_CASE("includes point one way, and the checkers use none of the solver's algorithms", "[cli]") {
  using Prefixes = std::vector<std::string>;
  const auto [layer, allowed] = GENERATE(table<std::string, Prefixes>({
      {"solver/base/", {}},
      {"solver/model/", {"solver/base/"}},
      {"solver/files/", {"solver/base/", "solver/model/"}},
      {"solver/query/", {"solver/base/", "solver/model/", "solver/files/"}},
      {"solver/sources/", {"solver/base/", "solver/model/", "solver/files/", "solver/query/"}},
      {"solver/formats/", {"solver/base/", "solver/model/", "solver/files/", "solver/query/"}},
      {"solver/", {}},
      {"reductions/", {"solver/"}},
      {"verifier/", {"solver/", "reductions/"}},
      {"verifier/check/",
       {"solver/base/", "solver/model/", "solver/files/", "solver/query/", "solver/sources/",
        "solver/formats/"}},
      {"bench/compare/", {"solver/", "reductions/", "verifier/"}},
      {"api/", {"solver/", "reductions/", "verifier/", "bench/"}},
  }));
  int includes = 0;
  for (const auto& [name, folder] : source_folders()) {
    if (!name.starts_with(layer)) continue;
    for (const auto& use : folder.uses) {
      ++includes;
      INFO(use.second << " includes from " << use.first);
      const auto allows = [&](const std::string& prefix) { return use.first.starts_with(prefix); };
      CHECK((allows(layer) || std::ranges::any_of(allowed, allows)));
    }
  }
  CHECK(includes > 0);
}

TEST_CASE("folders stay small, and no two include each other", "[cli]") {
  auto folders = source_folders();
  REQUIRE(folders.contains("solver/model/"));
  for (const auto& [name, folder] : source_folders()) {
    INFO(name);
    CHECK(folder.modules.size() <= 16);
    for (const auto& [used, file] : folder.uses) {
      INFO(file << " includes from " << used);
      CHECK((used == name || !folders[used].uses.contains(name)));
    }
  }
}

TEST_CASE("no two types of one namespace share a name, which the linker would not report",
          "[cli]") {
  std::map<std::string, std::filesystem::path> homes;
  for (const auto& path : source_files()) {
    std::istringstream lines(read_file(source_path(path.string())));
    std::vector<std::string> scopes;
    for (std::string line; std::getline(lines, line);) {
      std::istringstream words(line);
      std::string keyword;
      std::string name;
      words >> keyword >> name;
      if (line.starts_with("namespace ") && line.ends_with('{')) scopes.push_back(name);
      if (line.starts_with("}  // namespace") && !scopes.empty()) scopes.pop_back();
      const bool is_type = line.starts_with("struct ") || line.starts_with("class ");
      if (!is_type || line.find('{') == std::string::npos || scopes.empty()) continue;
      if (std::ranges::count(scopes, "{") > 0) continue;
      const auto home = homes.emplace(scopes.back() + "::" + name, path).first;
      INFO(home->first);
      CHECK(home->second == path);
    }
  }
  CHECK(homes.contains("certus::Database"));
}

}  // namespace certus::test
