#include "solver/dichotomy/classify.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "solver/dichotomy/classes/attack_graph.hpp"
#include "solver/dichotomy/query_space.hpp"
#include "tests/dichotomy/support.hpp"
#include "tests/support/catch.hpp"

namespace certus::test::dichotomy::families {
namespace {

Classification classified(std::string_view text) { return classify(parse_query(text), {}); }

std::string_view class_name(std::string_view text) { return to_text(classified(text).query_class); }

std::string path(std::string_view word) {
  std::string text;
  for (std::size_t i = 0; i < word.size(); ++i) {
    text += fmt::format("{}{}(x{} | x{})", i == 0 ? "" : ", ", word[i], i, i + 1);
  }
  return text;
}

/// The two conditions of the paper's Theorem 4.2.
bool meets_hardness_condition(const Query& query) {
  std::array<std::set<VariableId>, 2> keys;
  std::array<std::set<VariableId>, 2> all;
  for (std::size_t side = 0; side < 2; ++side) {
    const Atom& atom = query.atoms[side];
    for (std::size_t i = 0; i < atom.terms.size(); ++i) {
      all[side].insert(std::get<VariableId>(atom.terms[i]));
      if (i < query.relations[atom.relation].key_length)
        keys[side].insert(std::get<VariableId>(atom.terms[i]));
    }
  }
  std::set<VariableId> shared;
  std::ranges::set_intersection(all[0], all[1], std::inserter(shared, shared.end()));
  using std::ranges::includes;
  return !includes(keys[0], shared) && !includes(keys[1], shared) && !includes(keys[1], keys[0]) &&
         !includes(keys[0], keys[1]) && (!includes(all[1], keys[0]) || !includes(all[0], keys[1]));
}

std::string repeated(const std::string& word) {
  std::string power;
  for (int i = 0; i < 8; ++i) power += word;
  return power;
}

/// The article's second description of its classes, by patterns in which uvw repeats no letter.
std::string_view path_class_by_patterns(const std::string& word) {
  bool first_order = false;
  bool in_nl = false;
  bool in_ptime = false;
  const auto within = [&](const std::string& pattern) {
    return pattern.find(word) != std::string::npos;
  };
  std::string letters = "...RST";
  do {
    std::istringstream parts(letters);
    std::string u;
    std::string v;
    std::string w;
    for (std::string* part : {&u, &v, &w}) std::getline(parts, *part, '.');
    first_order = first_order || (w + repeated(v)).starts_with(word);
    in_nl = in_nl || within(repeated(u).append(w).append(repeated(v))) ||
            within(repeated(u + v).append(w).append(v));
    in_ptime = in_ptime || within((u + w).append(repeated(u + v)));
  } while (std::ranges::next_permutation(letters).found);
  if (first_order) return "path-fo";
  if (in_nl) return "path-nl";
  return in_ptime ? "path-ptime" : "path-hard";
}

}  // namespace

TEST_CASE("each class of the paper has its complete algorithm", "[dichotomy]") {
  const auto algorithm = [](std::string_view text) {
    const auto found = classified(text).algorithm;
    return found ? fmt::format("{}{}", found->k, found->with_matching ? " and matching" : "")
                 : "none";
  };
  CHECK(algorithm("R(x | y), R(x | z)") == "1");
  CHECK(algorithm("R(| x,y), R(| y,z)") == "1");
  CHECK(algorithm("R(x | y), R(y | z)") == "2");
  CHECK(algorithm("R(x | y), R(y | x)") == "8");
  CHECK(algorithm("R(x,y | z), R(x,z | y)") == "515");
  CHECK(algorithm(q6) == "8 and matching");
  CHECK(algorithm(q2) == "none");
  CHECK(algorithm("R(x,u | x,v), R(v,y | u,y)") == "none");
  CHECK(k_for_key_length(3) == (1ULL << 55) + 26);
  CHECK(k_for_key_length(4) == CompleteAlgorithm::huge_k);
}

TEST_CASE("a mapping between the atoms does not make a query trivial", "[dichotomy]") {
  CHECK(class_name("R(x | y), R(y | z)") == "cert2");
  CHECK(class_name("R(x | x), R(y | z)") == "trivial");
  CHECK(class_name("R(y | x), R(x | x)") == "trivial");
}

TEST_CASE("the witness can be skipped", "[dichotomy]") {
  const Classification found = classify(parse_query(q2), {}, Witness::skip);
  CHECK(found.complexity == Complexity::conp_complete);
  CHECK(!found.tripath);
  CHECK(classified(q2).tripath);
}

TEST_CASE("a query that no theorem covers is unknown and has no algorithm", "[dichotomy]") {
  const std::string text =
      GENERATE("R(x | y), R(y | z), R(z | 'a')", "R(x | y), R(y | z), R(z | x)",
               "R(x | y), R(y | z), S(y | u)", "R(x | y), R(y | z), R(z | x), T(u | v)",
               "q(x) :- R(x | y), R(y | z), R(z | u)");
  INFO(text);
  const Classification found = classify(parse_query(text), {}, Witness::find, census_effort);
  CHECK(found.complexity == Complexity::unknown);
  CHECK(!found.algorithm);
  CHECK_THAT(found.reason, has_text("`solve` still answers it exactly"));
  CHECK(!is_two_way_determined(parse_query(text)));
}

TEST_CASE("the attack graph classifies self-join-free queries", "[dichotomy]") {
  CHECK(class_name("R(x | y)") == "acyclic-attacks");
  CHECK(class_name("R(x | y), S(y | z)") == "acyclic-attacks");
  CHECK(class_name("R(x | y), S(y | x)") == "weak-attack-cycles");
  CHECK(class_name("R(x | y), S(y | z), T(z | x)") == "weak-attack-cycles");
  CHECK(class_name("R(x | y), S(z | y)") == "strong-attack-cycle");
  CHECK(class_name("R(x | y), S(z | u), T(y,u |)") == "strong-attack-cycle");
  // Constants and head variables are known, and so is all that an empty key determines.
  CHECK(class_name("q(y) :- R(x | y), S(z | y)") == "acyclic-attacks");
  CHECK(class_name("R(x | y), S('a' | y)") == "acyclic-attacks");
  CHECK(class_name("R(x | y), S(z | y), T(| y)") == "acyclic-attacks");
  CHECK(class_name("q(u) :- R(x,u | y), S(y | x)") == "weak-attack-cycles");
  CHECK(class_name("R(x,u | y), S(y | x)") == "strong-attack-cycle");
  CHECK(classified("R(x | y), S(y | z), T(z | x)").algorithm.value().k == 3);
  CHECK(!classified("R(x | y), S(z | y)").algorithm);
  CHECK(attack_graph(parse_query("R(x | y), S(y | z), T(u | z)")) ==
        std::vector<Attack>{{0, 1, false}, {0, 2, true}, {1, 2, true}, {2, 0, true}, {2, 1, true}});
}

TEST_CASE("on two atoms the attack graph agrees with the paper's condition", "[dichotomy]") {
  // Repeating a variable in the key, or outside it, changes neither side; so the signatures of
  // arity 4 stand for the smaller ones too, and for atoms of different arities.
  std::size_t hard = 0;
  QuerySpace(4, 0).for_each([&](const TwoAtomQuery& pair) {
    Query query = to_query(pair);
    query.atoms[1].relation = query.relations.add({"S", 4});
    for (std::size_t lengths = 0; lengths < 25; ++lengths) {
      query.relations.front().key_length = lengths / 5;
      query.relations.back().key_length = lengths % 5;
      const std::optional<Attack> mutual = worst_mutual_attack(attack_graph(query));
      const bool strong = mutual && mutual->strong;
      hard += strong ? 1 : 0;
      if (strong != meets_hardness_condition(query)) FAIL(format_query(query));
    }
  });
  CHECK(hard > 1000);
}

TEST_CASE("path queries fall into four classes", "[dichotomy]") {
  CHECK(class_name(path("RXRX")) == "path-fo");
  CHECK(class_name(path("RXRY")) == "path-nl");
  CHECK(class_name(path("RXRYRY")) == "path-ptime");
  CHECK(class_name(path("RXRXRYRY")) == "path-hard");
  CHECK(class_name("R(c | d), Y(d | e), R(a | b), X(b | c)") == "path-nl");
  CHECK(classified(path("RXRYRY")).algorithm.value().k == 6);
  CHECK(!classified(path("RXRXRYRY")).algorithm);
}

TEST_CASE("the conditions on a path agree with the patterns that describe them", "[dichotomy]") {
  std::map<std::string_view, std::size_t> counts;
  for (std::vector<std::string> pending{"R"}; !pending.empty();) {
    const std::string word = pending.back();
    pending.pop_back();
    if (word.size() < 7) pending.insert(pending.end(), {word + 'R', word + 'S', word + 'T'});
    if (word.size() < 4) continue;
    INFO(word);
    REQUIRE(class_name(path(word)) == path_class_by_patterns(word));
    ++counts[class_name(path(word))];
  }
  CHECK(counts.size() == 4);
}

TEST_CASE("classes and complexities are read back from their names", "[dichotomy]") {
  for (int i = 0; i <= static_cast<int>(QueryClass::fork_gadget); ++i) {
    const auto query_class = static_cast<QueryClass>(i);
    CHECK(query_class_from_text(to_text(query_class)) == query_class);
    CHECK(complexity_from_text(to_text(complexity_of(query_class))) == complexity_of(query_class));
  }
  CHECK(!query_class_from_text("easy"));
}

TEST_CASE("classify writes a tripath and its picture", "[dichotomy]") {
  const Workspace workspace;
  const ProcessResult run =
      workspace.certus({"classify", q6, "--certificate", "t.cert", "--draw", "t.dot", "--json"});
  CHECK(run.status == 0);
  for (const char* field :
       {R"("complexity": "ptime")", R"("class": "triangle-only")", R"("algorithm": "combined")",
        R"("k": 8)", R"("fork_tripath": false)", R"("triangle_tripath": true)"}) {
    CHECK_THAT(run.out, has_text(field));
  }
  CHECK(verdict_on(workspace.read("t.cert")) == "triangle-tripath");
  const std::string dot = workspace.read("t.dot");
  for (const char* mark : {"<b>d: ", "<b>e: ", "<b>f: ", "<b>root: ", "<b>leaf: ", "block6"}) {
    CHECK_THAT(dot, has_text(mark));
  }

  const std::string both = "R(x | y,z), R(y | u,x)";
  CHECK(verdict_on(workspace.certus({"classify", both, "--certificate", "-"}).out) ==
        "fork-tripath");
  CHECK(verdict_on(workspace.certus({"classify", both, "--certificate", "-", "--shape", "triangle"})
                       .out) == "triangle-tripath");
}

TEST_CASE("classify says when it cannot answer or has nothing to write", "[dichotomy]") {
  const Workspace workspace;
  CHECK(workspace.certus({"classify", "R(x | y), R(y | z), R(z | x)"}).status == 3);
  CHECK(workspace.certus({"classify", q2, "--timeout", "0"}).status == 3);
  CHECK(workspace.certus({"classify"}).status == 2);
  CHECK(workspace.certus({"classify", "R(x |"}).status == 2);
  CHECK(workspace.certus({"classify", q2, "--draw", "t.bmp"}).status == 2);
  CHECK(workspace.certus({"classify", q2, "--draw", "t.dot", "--certificate", "./t.dot"}).status ==
        2);
  const ProcessResult run =
      workspace.certus({"classify", "R(x | y), R(y | x)", "--certificate", "t.cert"});
  CHECK(run.status == 0);
  CHECK_THAT(run.err, has_text("the query has no tripath"));
  CHECK(!std::filesystem::exists(workspace.path("t.cert")));
}

}  // namespace certus::test::dichotomy::families
