#include "verifier/campaign/reporting/tally.hpp"

#include <algorithm>

namespace certus {
namespace {

void note_needed_k(Tally& tally, std::uint64_t k, const std::string& query) {
  if (k == 0 || k < tally.largest_k) return;
  const std::string& known = tally.largest_k_query;
  const bool comes_first =
      query.size() == known.size() ? query < known : query.size() < known.size();
  if (k > tally.largest_k || comes_first) tally.largest_k_query = query;
  tally.largest_k = k;
}

}  // namespace

void Tally::count(const Outcome& outcome, const std::string& query) {
  ++instances;
  if (outcome.nontrivial) ++nontrivial;
  if (outcome.fault) {
    failed_queries = 1;
  } else if (outcome.undecided) {
    ++undecided;
    if (outcome.undecided == Obstacle::steps) ++out_of_steps;
    if (outcome.undecided == Obstacle::conflicts) ++out_of_conflicts;
    if (outcome.undecided == Obstacle::timeout) ++out_of_time;
  } else {
    const bool is_certain = outcome.answer == Answer::certain;
    ++(is_certain ? certain : not_certain);
    if (outcome.nontrivial) ++(is_certain ? nontrivial_certain : nontrivial_not_certain);
  }
  if (outcome.rejected_k >= 2) beyond_cert2 = 1;
  if (outcome.rejected_k >= 3) beyond_cert3 = 1;
  note_needed_k(*this, outcome.needed_k, query);
}

void Tally::add(const Tally& other, Overlap overlap) {
  for (const TallyField& field : tally_fields) {
    std::uint64_t& own = this->*field.member;
    const bool is_repeated = field.counts_queries && overlap == Overlap::same_query;
    own = is_repeated ? std::max(own, other.*field.member) : own + other.*field.member;
  }
  note_needed_k(*this, other.largest_k, other.largest_k_query);
}

}  // namespace certus
