// Each limit is tried on the program itself, with its memory and processor time capped.

#include "solver/files/limits.hpp"

#include <filesystem>

#include "solver/model/query.hpp"
#include "tests/support/loading.hpp"

namespace certus::test::io {
namespace {

/// Runs a shell command in which `certus` is the program.
ProcessResult run_capped(const Workspace& workspace, const std::string& command) {
#ifdef CERTUS_SANITIZED
  // The sanitizers reserve terabytes of address space.
  const std::string caps = "ulimit -t 100; ";
#else
  const std::string caps = "ulimit -t 10; ulimit -v 2000000; ";
#endif
  return run_process(
      {"sh", "-c", caps + R"(certus() { "$0" "$@" --jobs 1; }; )" + command, program_path()},
      {.directory = workspace.path(), .timeout_seconds = 300});
}

void check_refusal(const Workspace& workspace, const std::string& command,
                   const std::string& cause) {
  INFO(command);
  const ProcessResult result = run_capped(workspace, command);
  CHECK(result.status == 2);
  CHECK_THAT(result.err, has_text(cause));
  CHECK(result.err.size() < 1000);
}

std::string repeated(const std::string& item, std::size_t count) {
  std::string list = item;
  for (std::size_t i = 1; i < count; ++i) list += ',' + item;
  return list;
}

}  // namespace

TEST_CASE("atoms, arity and columns are taken up to their limits, and no further", "[io][limits]") {
  const Workspace workspace;
  const auto atoms = [&](std::size_t count) {
    return "q() :- " + repeated("R(x | y)", count) + ".\nR(a | b).\n";
  };
  const auto positions = [&](std::size_t in_query, std::size_t in_fact) {
    return "q() :- R(" + repeated("x", in_query) + " |).\nR(" + repeated("a", in_fact) + ").\n";
  };
  const auto columns = [&](std::size_t count) {
    return repeated("k", count) + '\n' + repeated("a", count) + '\n';
  };
  const std::string solve_table = "certus solve -q 'R(1: x | 2: y)' t.csv";
  workspace.write("atoms.cqa", atoms(max_atoms));
  workspace.write("arity.cqa", positions(max_arity, max_arity));
  workspace.write("t.csv", columns(max_table_columns));
  CHECK(run_capped(workspace, "certus solve atoms.cqa && certus solve arity.cqa && " + solve_table)
            .status == 0);

  workspace.write("atoms.cqa", atoms(max_atoms + 1));
  workspace.write("arity.cqa", positions(max_arity + 1, 1));
  workspace.write("fact.cqa", positions(1, 1'000'000));
  workspace.write("t.csv", columns(max_table_columns + 1));
  check_refusal(workspace, "certus solve atoms.cqa",
                "atoms.cqa:1: a query may have at most 64 atoms");
  check_refusal(workspace, "certus solve arity.cqa", "at most 4096 positions");
  check_refusal(workspace, "certus solve fact.cqa", "fact.cqa:2: a relation may have at most 4096");
  check_refusal(workspace, solve_table, "t.csv:1: a table may have at most 100000 columns");
}

TEST_CASE("a line that is too long is refused, also if it never ends", "[io][limits]") {
  const Workspace workspace;
  workspace.write("long", "R(a).\n" + std::string(max_line_bytes + (1 << 20), 'x'));
  const std::string cause = "a line may be at most 64 MB long";
  check_refusal(workspace, "certus solve -q 'R(x |)' long", "long:2: " + cause);
  check_refusal(workspace, "certus solve -q 'R(x |)' --separator , R=long", "long:2: " + cause);
  check_refusal(workspace, "certus solve -q 'R(x |)' /dev/zero", cause);
}

TEST_CASE("a file that decompresses beyond the limit is refused", "[io][limits]") {
  const Workspace workspace;
  const std::string member = read_file(source_path("tests/fixtures/io/zeros-40MB.bz2"));
  workspace.write("bomb", replaced(std::string(1000, '.'), ".", member));
  check_refusal(workspace, "certus solve -q 'R(x |)' bomb", "decompresses to more than 256 MB");
}

TEST_CASE("a file that is larger than memory is not read", "[io][limits]") {
  const Workspace workspace;
  std::filesystem::resize_file(workspace.write("huge.csv", ""), std::uintmax_t{1} << 42);
  const ProcessResult result = run_capped(workspace, "certus solve -q 'R(x |)' huge.csv");
  CHECK(result.status == 3);
  CHECK_THAT(result.out + result.err, has_text("is too small for huge.csv"));
}

TEST_CASE("huge numbers in a DIMACS file allocate nothing", "[io][limits]") {
  const Workspace workspace;
  const std::string reduce = "certus reduce -q 'R(x,u | x,y), R(u,y | x,z)' f.cnf -o d.cqa";
  for (const char* text : {"p cnf 2000000000 1\n1 0\n", "p cnf 1 1\n-100000001 0\n"}) {
    workspace.write("f.cnf", text);
    check_refusal(workspace, reduce, "variables may be numbered up to 100000000");
  }
  for (const char* text : {"p cnf 100000000 2000000000\n1 0\n", "p cnf 1 1\n100000000 0\n"}) {
    workspace.write("f.cnf", text);
    CHECK(run_capped(workspace, reduce).status == 0);
  }
}

}  // namespace certus::test::io
