// A campaign that cannot fail proves nothing. Each test hands it a subject with one bug.

#include <algorithm>

#include "reductions/facts/fact_sink.hpp"
#include "solver/conflicts/join.hpp"
#include "solver/sat/sat_solver.hpp"
#include "tests/campaign/support.hpp"
#include "verifier/campaign/failure_file.hpp"

namespace certus::test::campaigns {
namespace {

/// Runs `wrong` in place of one algorithm.
template <class Wrong>
Subject with_algorithm(Algorithm algorithm, Wrong wrong) {
  Subject subject = certus_subject();
  subject.solve = [=](const Query& query, const Database& database, const SolveOptions& options) {
    return options.algorithm == algorithm ? wrong(query, database, options)
                                          : solve(query, database, options);
  };
  return subject;
}

/// Gives every query the class and the promise of `model`.
Subject classifying_like(const char* model) {
  Subject subject = certus_subject();
  subject.classify = [model](const Query&) {
    Classification found = classify(parse_query(model), {});
    // The model's gadget would give the bug away before any instance does.
    found.gadget.reset();
    return found;
  };
  return subject;
}

Database without_third_facts(const Database& database) {
  const Blocks& blocks = database.blocks();
  std::vector<FactId> kept;
  for (const FactId fact : blocks.facts()) {
    if (raw(fact) - raw(blocks.facts(blocks.block_of(fact)).front()) < 2) kept.push_back(fact);
  }
  return database.subset(kept);
}

/// The campaign must find the bug by `expected`; its file must fail again with the bug, and pass
/// without it. Returns the failure.
Failure require_caught(const Subject& faulty, const char* query, Check expected) {
  const Workspace workspace;
  const CampaignSettings settings = on_query(query, 100);
  const CampaignReport report = run_campaign(settings, faulty, {.folder = workspace.path()});
  REQUIRE(report.failures.size() == 1);
  const Failure& failure = report.failures.front();
  INFO(read_file(failure.file));
  CHECK(to_text(failure.fault.check) == to_text(expected));
  CHECK(replay(failure.file, {}, faulty).report.failures.size() == 1);
  const Tally repaired = replay(failure.file, {}, certus_subject()).report.total();
  CHECK(repaired.certain + repaired.not_certain == 1);
  return failure;
}

TEST_CASE("without a bug, the same short campaigns pass", "[campaign]") {
  const char* query =
      GENERATE(cert2_query, sjf_hard_query, no_tripath_query, triangle_query, fork_query);
  const Workspace workspace;
  const Tally total =
      run_campaign(on_query(query, 100), certus_subject(), {.folder = workspace.path()}).total();
  INFO(query);
  CHECK(total.certain + total.not_certain == 100);
  CHECK(total.nontrivial >= 30);
  CHECK(total.nontrivial_certain > 0);
  CHECK(total.nontrivial_not_certain > 0);
}

TEST_CASE("over a signature, many instances are nontrivial and both answers are common",
          "[campaign]") {
  const Workspace workspace;
  CampaignSettings settings{.range = {3, 3, 1}, .instances = 40};
  settings.range.classes.assign(two_atom_classes.begin() + 1, two_atom_classes.end());
  const Tally total =
      run_campaign(settings, certus_subject(), {.folder = workspace.path()}).total();
  CHECK(total.certain + total.not_certain == 54 * 40);
  CHECK(10 * total.nontrivial >= 3 * total.instances);
  CHECK(5 * std::min(total.nontrivial_certain, total.nontrivial_not_certain) >= total.nontrivial);
}

TEST_CASE("a Cert_k that overlooks the third fact of a block is caught", "[campaign]") {
  const Subject faulty =
      with_algorithm(Algorithm::cert, [](auto& query, auto& database, auto& options) {
        const Verdict right = solve(query, database, options);
        return right.answer == Answer::certain
                   ? right
                   : solve(query, without_third_facts(database), options);
      });
  CHECK(require_caught(faulty, cert2_query, Check::soundness).facts <= 5);
}

TEST_CASE("a Cert_k that stops after three rounds is caught", "[campaign]") {
  const Subject faulty =
      with_algorithm(Algorithm::cert, [](auto& query, auto& database, auto& options) {
        const Verdict right = solve(query, database, options);
        return right.cert->depth > 3 ? Verdict{} : right;
      });
  require_caught(faulty, cert2_query, Check::completeness);
}

TEST_CASE("a Cert_3 that is weaker than Cert_2 is caught", "[campaign]") {
  const Subject faulty =
      with_algorithm(Algorithm::cert, [](auto& query, auto& database, auto options) {
        if (options.k == 3U) options.k = 1;
        return solve(query, database, options);
      });
  require_caught(faulty, fork_query, Check::monotonicity);
}

TEST_CASE("a Cert_2 that is secretly Cert_3 is caught", "[campaign]") {
  const Subject faulty =
      with_algorithm(Algorithm::cert, [](auto& query, auto& database, auto options) {
        if (options.k == 2U) options.k = 3;
        return solve(query, database, options);
      });
  require_caught(faulty, triangle_query, Check::definition);
}

TEST_CASE("a matching that takes every component for a clique is caught", "[campaign]") {
  const Subject faulty =
      with_algorithm(Algorithm::matching, [](auto& query, auto& database, auto& options) {
        Verdict verdict = solve(query, database, options);
        Unifier components;
        components.reset(database.fact_count());
        const Solutions solutions = list_solutions(query, database);
        for (const SolutionId id : solutions.ids())
          components.unify(raw(solutions[id][0]), raw(solutions[id][1]));
        std::size_t count = 0;
        for (std::size_t i = 0; i < components.size(); ++i)
          count += components.find(i) == i ? 1 : 0;
        const bool is_wrong = solve(query, database).answer == Answer::not_certain;
        if (is_wrong && count < database.blocks().block_count()) verdict.answer = Answer::certain;
        return verdict;
      });
  require_caught(faulty, fork_query, Check::soundness);
}

TEST_CASE("a matching that is always found is caught", "[campaign]") {
  const Subject faulty =
      with_algorithm(Algorithm::matching, [](auto&, auto&, auto&) { return Verdict{}; });
  require_caught(faulty, triangle_query, Check::completeness);
}

TEST_CASE("an encoding that loses its last clause is caught", "[campaign]") {
  const Subject faulty =
      with_algorithm(Algorithm::sat, [](auto& query, auto& database, auto& options) {
        const Cnf whole = encode(find_conflicts(query, database));
        Cnf formula{whole.variable_count};
        for (const ClauseId clause : whole.clauses.ids()) {
          if (raw(clause) + 1 < whole.clauses.size()) formula.clauses.add(whole.clauses[clause]);
        }
        const Verdict right = solve(query, database, options);
        const bool has_model =
            SatSolver(formula, false, options.budget).solve() == SatStatus::satisfiable;
        return has_model && right.answer == Answer::certain ? Verdict{Answer::not_certain} : right;
      });
  require_caught(faulty, cert2_query, Check::oracle);
}

TEST_CASE("a repair that is decoded wrongly is caught", "[campaign]") {
  const Subject faulty =
      with_algorithm(Algorithm::sat, [](auto& query, auto& database, auto& options) {
        Verdict verdict = solve(query, database, options);
        if (auto* repair = std::get_if<Repair>(&verdict.evidence); repair && !repair->empty()) {
          repair->front() = FactId{0};
        }
        return verdict;
      });
  require_caught(faulty, no_tripath_query, Check::certificate);
}

TEST_CASE("an algorithm that throws is caught", "[campaign]") {
  const Subject faulty =
      with_algorithm(Algorithm::cert, [](auto& query, auto& database, auto& options) {
        if (database.blocks().conflicting_count() >= 2) throw std::out_of_range("planted");
        return solve(query, database, options);
      });
  CHECK(require_caught(faulty, cert2_query, Check::crash).facts == 4);
}

TEST_CASE("a reduction that pads the block of a unit clause is caught", "[campaign]") {
  Subject faulty = certus_subject();
  faulty.reduce = [](const Query& query, const Classification& found, const Cnf& formula) {
    const Database right = certus_subject().reduce(query, found, formula);
    return collect_facts(query, [&](const FactSink& sink) {
      for (const FactId fact : right.blocks().facts()) {
        std::vector<std::string_view> values;
        for (const ElementId value : right.values(fact))
          values.push_back(right.dictionary().text(value));
        sink(RelationId{}, values);
        if (right.blocks().facts(right.blocks().block_of(fact)).size() > 1) continue;
        std::fill(values.begin() + 2, values.end(), "PAD");
        sink(RelationId{}, values);
      }
    });
  };
  require_caught(faulty, fork_query, Check::hardness);
}

TEST_CASE("a hard query that is called easy is caught", "[campaign]") {
  require_caught(classifying_like(cert2_query), sjf_hard_query, Check::completeness);
  require_caught(classifying_like(no_tripath_query), fork_query, Check::classification);
  require_caught(classifying_like(no_tripath_query), triangle_query, Check::classification);
}

TEST_CASE("beyond two atoms, a wrong class and a broken gadget are caught", "[campaign]") {
  constexpr const char* hard = "R(x | x,y), R(y | x,x), R(z | x,z)";
  CHECK(require_caught(classifying_like(cert2_query), hard, Check::classification).facts == 0);

  Subject faulty = certus_subject();
  faulty.classify = [](const Query& query) {
    Classification found = classify(query, {});
    for (GadgetElement& element : found.gadget.value().elements) element.ports = global_element;
    return found;
  };
  require_caught(faulty, hard, Check::classification);
}

TEST_CASE("an easy query that is called hard is caught", "[campaign]") {
  require_caught(classifying_like(sjf_hard_query), cert2_query, Check::hardness);

  Subject faulty = certus_subject();
  faulty.classify = [](const Query& query) {
    Classification found = classify(query, {});
    return Classification{
        Complexity::conp_complete, QueryClass::fork_tripath, "", {}, found.tripath};
  };
  require_caught(faulty, triangle_query, Check::classification);
}

}  // namespace
}  // namespace certus::test::campaigns
