#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>

#include "solver/files/atomic_file.hpp"
#include "solver/files/text_file.hpp"
#include "solver/formats/drawing.hpp"
#include "tests/support/loading.hpp"

namespace certus::test::io {
namespace {

namespace fs = std::filesystem;

std::ptrdiff_t file_count(const Workspace& workspace) {
  return std::distance(fs::directory_iterator(workspace.path()), fs::directory_iterator());
}

}  // namespace

TEST_CASE("an output file appears on commit, and not before", "[io][output]") {
  const Workspace workspace;
  const std::string path = workspace.write("out", "old");
  const auto owner_only = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(path, owner_only);
  fs::create_symlink("out", workspace.path("link"));
  const std::string contents(200'000, 'x');
  AtomicFile(path).stream() << contents;
  CHECK(file_count(workspace) == 2);

  AtomicFile file(workspace.path("link"));
  file.stream() << contents << std::flush;
  CHECK(workspace.read("out") == "old");
  file.commit();
  CHECK((workspace.read("out") == contents));
  CHECK(fs::status(path).permissions() == owner_only);
  CHECK(fs::is_symlink(workspace.path("link")));
  CHECK(file_count(workspace) == 2);

  CHECK_THROWS_WITH(AtomicFile(workspace.path("no/such")), has_text("no/such: cannot write"));
  CHECK_THROWS_WITH(AtomicFile(workspace.path()), has_text("cannot write"));
}

TEST_CASE("a full disk or a kill leaves the old file as it was", "[io][output]") {
  const Workspace workspace;
  workspace.write("out.cqa", "old");
  const ProcessResult full =
      run_process({"sh", "-c", R"(ulimit -f 20; exec "$0" generate chain --size 20000 -o out.cqa)",
                   program_path()},
                  {.directory = workspace.path()});
  CHECK(full.status == 2);
  CHECK_THAT(full.err, has_text("out.cqa: cannot write"));
  CHECK(file_count(workspace) == 1);

  const pid_t child = fork();
  REQUIRE(child >= 0);
  if (child == 0) {
    AtomicFile file(workspace.path("out.cqa"));
    file.stream() << "half" << std::flush;
    std::raise(SIGKILL);
  }
  int status = 0;
  waitpid(child, &status, 0);
  CHECK(WIFSIGNALED(status));
  CHECK(workspace.read("out.cqa") == "old");
}

TEST_CASE("an output file is compressed as its name says", "[io][output]") {
  const Workspace workspace;
  Random random(1);
  std::string text;
  while (text.size() < 200'000) text += std::to_string(random.next());
  for (const auto& [name, magic] :
       {std::pair{"o.gz", "\x1f\x8b"}, {"o.bz2", "BZh"}, {"o.xz", "\xfd"}, {"o.zst", "(\xb5"}}) {
    AtomicFile(workspace.path(name)).stream() << "abandoned";
    CHECK_FALSE(fs::exists(workspace.path(name)));
    AtomicFile file(workspace.path(name));
    file.stream() << text;
    file.commit();
    CHECK(workspace.read(name).starts_with(magic));
    CHECK((read_text_file(workspace.path(name)) == text));
  }
}

TEST_CASE("an input is not overwritten under any of its names", "[io][output]") {
  const Workspace workspace;
  const std::string input = workspace.write("in.csv", "k\n");
  fs::create_symlink(input, workspace.path("soft"));
  fs::create_hard_link(input, workspace.path("hard"));
  for (const char* name : {"in.csv", "./in.csv", "soft", "hard"}) {
    CHECK_THROWS_WITH(refuse_to_overwrite(workspace.path(name), Texts{"-", "R=" + input}),
                      has_text("never overwritten"));
  }
  CHECK_NOTHROW(refuse_to_overwrite(workspace.write("other", ""), Texts{input}));
}

TEST_CASE("values stay text in DOT and HTML", "[io][output]") {
  CHECK(escape_html("<a href='x'>&\"\1") == "&lt;a href=&#39;x&#39;&gt;&amp;&quot;\ufffd");
  const std::string label = dot_string(R"("]; b [label=<x> \N &lt; \)");
  CHECK(label == R"("\"]; b [label=<x> \\N &amp;lt; \\")");

  const Workspace workspace;
  const std::string graph =
      "digraph { a [label=" + label + ", tooltip=" + dot_string(std::string(40'000, 'x')) + "] }\n";
  CHECK(read_file(write_drawing(workspace.path("g.dot"), graph).path) == graph);
  CHECK_THROWS_WITH(write_drawing(workspace.path("g.txt"), graph), has_text(".svg"));
  const Drawing picture = write_drawing(workspace.path("g.svg"), graph);
  if (find_program("dot")) {
    CHECK_THAT(workspace.read("g.svg"), has_text(R"(>&quot;]; b [label=&lt;x&gt; \N &amp;lt; \<)"));
  } else {
    CHECK(read_file(picture.path) == graph);
  }
  const Drawing failed = write_drawing(workspace.path("bad.png"), "not a graph");
  CHECK(failed.path == workspace.path("bad.png.dot"));
  CHECK(failed.warnings.size() == 1);
  CHECK_FALSE(fs::exists(workspace.path("bad.png")));
}

}  // namespace certus::test::io
