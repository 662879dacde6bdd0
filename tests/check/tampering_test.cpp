// Stored certificates of both versions stay valid, and each way of spoiling one is refused for its
// cause.

#include <sstream>

#include "solver/proof/certificate.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "tests/reference/literal.hpp"
#include "tests/reference/random_instances.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"
#include "verifier/check/certificate_check.hpp"

namespace certus::test {
namespace {

std::string fixture(const std::string& name) {
  return read_file(source_path("tests/fixtures/certificates/" + name));
}

std::string edited(std::string text, const std::string& from, const std::string& to) {
  const std::size_t at = text.find(from);
  REQUIRE(at != std::string::npos);
  return text.replace(at, from.size(), to);
}

/// The claim, or the reason for the refusal.
std::string outcome(const std::string& certificate, const std::string& data) {
  const Instance instance = parse_instance(data);
  try {
    return "valid: " + check_certificate(certificate, instance.query, instance.database).claim;
  } catch (const InvalidCertificate& fault) {
    return fault.what();
  }
}

struct Edit {
  const char* kind;
  const char* from;
  const char* to;
  const char* cause;
};

}  // namespace

TEST_CASE("the stored certificate of each kind is valid", "[check]") {
  const auto [kind, claim] =
      GENERATE(table<std::string, std::string>({{"repair", "not-certain"},
                                                {"refutation", "certain"},
                                                {"hall", "certain"},
                                                {"derivation", "certain"},
                                                {"answers", "certain-answers"},
                                                {"possible", "possible-answers"}}));
  const std::string certificate = fixture(kind + "-1.cert");
  const std::string data = fixture(kind + ".cqa");
  CHECK(outcome(certificate, data) == "valid: " + claim);
  CHECK_THAT(outcome(edited(certificate, "\nend", ""), data), has_text("cut off"));
  CHECK_THAT(outcome(edited(certificate, "\nend", "\nnote\nend"), data),
             has_text("expected 'end'"));
  CHECK_THROWS_WITH(outcome(edited(certificate, "certificate 1", "certificate 3"), data),
                    has_text("newer"));
}

TEST_CASE("a tampered certificate is refused for its cause", "[check]") {
  const Edit edit = GENERATE(values<Edit>({
      {"repair", "fact R a d", "fact R a b", "the repair satisfies the query"},
      {"repair", "fact R a d\n", "", "keeps no fact of the block R(a"},
      {"repair", "fact R a d", "fact R a d\nfact R a b", "only one fact of the block"},
      {"repair", "fact R a d", "fact R a c", "does not have this fact"},
      {"repair", "fact R a d", "fact S a d", "no relation 'S'"},
      {"repair", "kind repair", "kind answers", "with head variables"},
      {"repair", "kind repair", "kind hunch", "no certificate of the kind"},
      {"refutation", "lemma -7\n", "", "does not reach a contradiction"},
      {"refutation", "solution 7 4\n", "", "does not follow by unit propagation"},
      {"refutation", "lemma -7", "lemma", "does not follow by unit propagation"},
      {"refutation", "lemma -7", "lemma -8", "not a number from -7 to 7"},
      // Each of these gives a valid proof of a wrong formula.
      {"refutation", "solution 2 6", "solution 2 3", "does not fit atom 2"},
      {"refutation", "solution 2 6", "solution 2 0", "must satisfy every atom"},
      {"refutation", "solution 2 6", "solution 6 2", "does not fit atom 1"},
      {"refutation", "helper 7 1 0", "helper 7 1 0\nhelper 7 2 0", "other atoms or values"},
      {"refutation", "solution 7 3", "solution 7 6", "does not fit atom 2"},
      {"refutation", "solution 7 3", "solution 7 7", "stands for other atoms"},
      {"refutation", "solution 2 5", "helper 8 0 3\nsolution 2 8", "does not join"},
      {"refutation", "solution 2 5", "solution 2 5 6", "a number for each"},
      {"refutation", "lemma -7", "lemma -7 0", "0 is not a literal"},
      {"refutation", "helper 7 1 0", "helper 3 1 0", "not a number from 7 to 7"},
      {"refutation", "fact S d 1 u\n", "", "missing from its block"},
      {"refutation", "fact S d 1 u", "fact S d 1 u\nfact S d 1 u", "listed twice"},
      {"hall", "clique 2 4", "clique 2 4 5", "no clique"},
      {"hall", "clique 2 4\n", "", "neither excluded nor in a clique"},
      {"hall", "clique 2 4", "clique 2\nclique 4", "meets Hall's condition"},
      {"hall", "solution 6 6\n", "", "neither excluded nor in a clique"},
      {"hall", "blocks 1 3 5", "blocks 1 3", "meets Hall's condition"},
      {"hall", "blocks 1 3 5", "blocks 1 2 3", "listed twice"},
      {"derivation", "k 2", "k 1", "more than k = 1"},
      {"derivation", "set 1 3\n", "set 1 4\n", "does not satisfy the query"},
      {"derivation", "set 1 3\n", "set 1 2\n", "two facts of one block"},
      {"derivation", "set 1 block 3 from 1", "set block 3 from 1",
       "neither in the set nor in the block"},
      {"derivation", "from 3 4", "with 3 4", "expected 'from'"},
      {"derivation", "from 3 4", "from 3", "no premise has R(c | e)"},
      {"derivation", "from 2 5", "from 2 6", "not a number from 1 to 5"},
      {"derivation", "set block 1 from 2 5\n", "", "does not reach the empty set"},
      {"answers", "answer 1", "answer 2", "does not show this answer"},
      {"answers", "lemma 5\n", "", "does not show this answer"},
      {"answers", "answer 1\n", "", "('1') is neither proven nor refuted"},
      {"answers", "lemma 5", "solution 1 3", "only a Boolean query"},
      {"answers", "repair\nfact R 2 c\n", "", "('2') is neither proven nor refuted"},
      {"answers", "refuted 3\nfact R 3 c", "refuted 3", "('3') is still an answer"},
      {"answers", "refuted 3\nfact R 3 c\n", "", "('3') is neither proven nor refuted"},
      {"answers", "answer 1", "answer 1\nundecided 1", "listed twice"},
      {"possible", "answer a", "answer a\nanswer a", "listed twice"},
      {"possible", "answer a", "answer a b", "has 1 values"},
      {"possible", "answer a\n", "", "('a') is possible, but not listed"},
      {"possible", "answer a", "answer a\nanswer d", "no repair has this answer"},
  }));
  CAPTURE(edit.kind, edit.from, edit.to);
  const std::string kind = edit.kind;
  const std::string result =
      outcome(edited(fixture(kind + "-1.cert"), edit.from, edit.to), fixture(kind + ".cqa"));
  CHECK_THAT(result, has_text("certificate:") && has_text(edit.cause));
}

TEST_CASE("a tampered certificate of a union with comparisons is refused", "[check]") {
  const std::string certificate = fixture("union-2.cert");
  const std::string data = fixture("union.cqa");
  REQUIRE(outcome(certificate, data) == "valid: certain-answers");
  const auto [from, to, cause] = GENERATE(table<const char*, const char*, const char*>({
      {"helper 13 2 8 0 0", "helper 13 2 5 0 0", "a comparison does not hold"},
      // A link takes in a value that fails the comparison, before its use and after.
      {"helper 9 0 8 0 0", "helper 9 0 8 0 0\nhelper 9 0 6 0 0", "a comparison does not hold"},
      {"lemma 8", "helper 8 0 6 0 0\nlemma 8", "already in use"},
      {"helper 14 0 0 7 12", "helper 14 0 8 7 12", "mixes atoms of different branches"},
      {"helper 14 0 0 7 12", "helper 13 0 0 7 12", "other atoms or values"},
      {"helper 13 1 9 0 0", "helper 13 1 12 0 0", "stands for other atoms"},
      {"helper 8 0 4 0 0\n", "", "does not follow by unit propagation"},
      {"answer t1\n", "", "('t1') is neither proven nor refuted"},
      {"answer t1", "answer t1\nanswer r2", "does not show this answer"},
      {"column 2 bigint", "column 2 colour", "there is no type 'colour'"},
      {"column 2 bigint\n", "", "lacks a column"},
      {"key 1", "key 3", "not a number from 1 to 2"},
      {"certificate 2", "certificate 1", "only queries of plain atoms"},
  }));
  CAPTURE(from, to);
  CHECK_THAT(outcome(edited(certificate, from, to), data), has_text(cause));
}

TEST_CASE("a certificate is refused once the data or the query makes its claim false", "[check]") {
  const Edit edit = GENERATE(values<Edit>({
      {"repair", "R(a | b).", "R(a | b).\nR(d | e).", "keeps no fact of the block R(d"},
      {"repair", "R(a | d).\n", "", "the data has no value 'd'"},
      {"repair", "R(y | z)", "R(u | z)", "the repair satisfies the query"},
      {"refutation", "R(a | 0).", "R(a | 0).\nR(a | 2).", "R(a | 2) is in the data, but missing"},
      {"refutation", "S(z | y,_)", "S(x | y,_)", "does not fit atom 2"},
      {"hall", "R(a | b,c).", "R(a | b,c).\nR(a | free,free).", "missing from its block"},
      {"derivation", "R(b | d).\n", "", "does not have this fact"},
      {"derivation", "R(a | b).", "R(a | b).\nR(a | z).", "missing from its block"},
      {"answers", "R(1 | a).", "R(1 | a).\nR(1 | c).", "missing from its block"},
      {"answers", "S(a |).", "S(a |).\nS(c |).", "keeps no fact of the block S(c"},
      {"possible", "R(a | b,c).", "R(a | b,c).\nR(e | g,f).", "is possible, but not listed"},
  }));
  CAPTURE(edit.kind, edit.from, edit.to);
  const std::string kind = edit.kind;
  CHECK_THAT(outcome(fixture(kind + "-1.cert"), edited(fixture(kind + ".cqa"), edit.from, edit.to)),
             has_text(edit.cause));
}

TEST_CASE("a certificate keeps awkward values apart", "[check]") {
  const Instance instance = parse_instance(R"(q() :- R(x | y), R(y | x).
      R(NULL | 1). R(\N | 1). R("" | 2). R("a b" | "\\x20"). R("\"" | "\n"). R("#" | é).)");
  const Verdict verdict = solve(instance.query, instance.database, {.want_evidence = true});
  CHECK(checked_claim(instance.query, instance.database, verdict) == "not-certain");
}

TEST_CASE("no certificate is accepted for data on which its claim is false", "[check]") {
  int flipped = 0;
  for (int seed = 0; seed < 1500; ++seed) {
    Random random(seed);
    const Query query = random_conjunctive_query(random, false);
    const Database larger = random_valuations(query, {.valuations = 8, .most_blocks = 6}, random);
    std::vector<FactId> kept(larger.blocks().facts().begin(), larger.blocks().facts().end());
    std::erase_if(kept, [&](FactId) { return random.chance(0.3); });
    const Database smaller = larger.subset(kept);
    for (const auto& [solved, other] : {std::pair(&larger, &smaller), {&smaller, &larger}}) {
      const Algorithm algorithm =
          std::array{Algorithm::automatic, Algorithm::sat, Algorithm::combined}[seed % 3];
      const Verdict verdict =
          solve(query, *solved, {.algorithm = algorithm, .want_evidence = true});
      if (survey_repairs(query, *other).certain.empty() == (verdict.answer == Answer::not_certain))
        continue;
      ++flipped;
      std::ostringstream text;
      write_certificate(text, query, *solved, verdict.evidence);
      REQUIRE_THROWS_AS(check_certificate(text.view(), query, *other), InvalidCertificate);
    }
  }
  CHECK(flipped > 300);
}

}  // namespace certus::test
