// A certain answer is an answer in every repair. So the answers in the certificate's first repair
// are the only candidates, and each must be proven, refuted or declared undecided.

#include <fmt/core.h>

#include <algorithm>

#include "verifier/check/kinds.hpp"
#include "verifier/check/proof_check.hpp"

namespace certus {
namespace {

/// Reads changes to the repair, calls `use`, and takes the changes back.
template <class Use>
void with_changes(StatementReader& reader, Repair& repair, const Use& use) {
  std::vector<FactId> facts = reader.read_facts();
  const auto exchange = [&](FactId& fact) {
    std::swap(fact, repair[reader.database.blocks().block_of(fact)]);
  };
  std::for_each(facts.begin(), facts.end(), exchange);
  use();
  std::for_each(facts.rbegin(), facts.rend(), exchange);
}

/// Keeps messages the same on every run.
const Values& least_of(const ValueSet& set) { return *std::min_element(set.begin(), set.end()); }

}  // namespace

Established check_answers(StatementReader& reader) {
  CertificateReader& text = reader.text;
  const ValueSet proven = ProofChecker(reader).proven_answers();
  ValueSet settled;
  const auto settle = [&] {
    if (!settled.insert(reader.answer()).second) text.refuse("the answer is listed twice");
  };
  for (; text.at("answer"); text.advance()) {
    if (!proven.contains(reader.answer())) text.refuse("the proof does not show this answer");
    settle();
  }
  const std::size_t answer_count = settled.size();
  for (; text.at("undecided"); text.advance()) settle();

  text.expect("repair");
  text.advance();
  Repair repair = reader.read_repair();
  AnswerSearch search(reader.query, reader.database, reader.budget);
  ValueSet open = search.answers(&repair, reader.texts);
  for (const Values& answer : settled) open.erase(answer);
  while (text.at("repair")) {
    text.advance();
    with_changes(reader, repair, [&] { open = search.answers_among(open, repair, reader.texts); });
  }
  while (text.at("refuted")) {
    const Values answer = reader.answer();
    text.advance();
    with_changes(reader, repair, [&] {
      if (const auto solution = search.solution(answer, repair, reader.texts)) {
        text.refuse(fmt::format("{} is still an answer after the changes above, by {}",
                                reader.describe(answer), reader.describe(*solution)));
      }
    });
    open.erase(answer);
  }
  if (!open.empty())
    text.refuse(reader.describe(least_of(open)) + " is neither proven nor refuted");
  if (settled.size() == answer_count) {
    return {"certain-answers",
            fmt::format("The certain answers are exactly those listed, {} in all.", answer_count)};
  }
  return {
      "partial-answers",
      fmt::format("The answers listed, {} in all, are certain; so may be the undecided, {} in all.",
                  answer_count, settled.size() - answer_count)};
}

Established check_possible(StatementReader& reader) {
  CertificateReader& text = reader.text;
  AnswerSearch search(reader.query, reader.database, reader.budget);
  const ValueSet possible = search.answers(nullptr, reader.texts);
  ValueSet unlisted = possible;
  std::size_t count = 0;
  for (; text.at("answer"); text.advance(), ++count) {
    const Values answer = reader.answer();
    if (!possible.contains(answer)) text.refuse("no repair has this answer");
    if (unlisted.erase(answer) == 0) text.refuse("the answer is listed twice");
  }
  if (!unlisted.empty())
    text.refuse(reader.describe(least_of(unlisted)) + " is possible, but not listed");
  return {"possible-answers",
          fmt::format("The possible answers are exactly those listed, {} in all.", count)};
}

}  // namespace certus
