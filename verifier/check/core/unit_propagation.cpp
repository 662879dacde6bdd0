// What the clauses imply by themselves stays on the trail for good, and a new clause is stored
// without the literals that this falsifies. A lemma is tested by assuming its negation on top, and
// the trail is then cut back. A forgotten clause gets the length 0, and loses its watches when they
// are next visited.

#include "verifier/check/core/unit_propagation.hpp"

#include <algorithm>

#include "solver/base/random.hpp"

namespace certus {
namespace {

std::uint64_t unordered_hash(std::span<const Literal> clause) {
  std::uint64_t sum = 0;
  for (const Literal literal : clause) sum += Random(static_cast<std::uint32_t>(literal)).next();
  return sum;
}

}  // namespace

Literal ClauseChecker::add_variable() {
  values_.resize(values_.size() + 2);
  watches_.resize(watches_.size() + 2);
  return variable_count();
}

void ClauseChecker::assign(Literal literal) {
  values_[place(literal)] = 1;
  trail_.push_back(literal);
}

ClauseChecker::ClauseRef ClauseChecker::add(std::span<const Literal> clause) {
  scratch_.clear();
  for (const Literal literal : clause) {
    if (holds(literal)) return 0;
    if (!holds(-literal)) scratch_.push_back(literal);
  }
  std::ranges::sort(scratch_);
  scratch_.erase(std::unique(scratch_.begin(), scratch_.end()), scratch_.end());
  if (scratch_.size() == 1) assign(scratch_[0]);
  if (scratch_.size() <= 1) {
    if (scratch_.empty() || !propagate(trail_.size() - 1)) is_contradictory_ = true;
    return 0;
  }
  const ClauseRef stored = arena_.size();
  arena_.push_back(static_cast<Literal>(scratch_.size()));
  arena_.insert(arena_.end(), scratch_.begin(), scratch_.end());
  watches_[place(scratch_[0])].push_back({stored, scratch_[1]});
  watches_[place(scratch_[1])].push_back({stored, scratch_[0]});
  return stored;
}

bool ClauseChecker::add_lemma(std::span<const Literal> clause) {
  if (is_contradictory_) return true;
  const std::size_t start = trail_.size();
  bool follows = false;
  for (const Literal literal : clause) {
    if (holds(literal)) follows = true;
    if (!holds(literal) && !holds(-literal)) assign(-literal);
  }
  follows = follows || !propagate(start);
  for (; trail_.size() > start; trail_.pop_back()) values_[place(trail_.back())] = 0;
  if (follows) lemmas_[unordered_hash(clause)].push_back(add(clause));
  return follows;
}

void ClauseChecker::forget_lemma(std::span<const Literal> clause) {
  const auto found = lemmas_.find(unordered_hash(clause));
  if (found == lemmas_.end()) return;
  arena_[found->second.back()] = 0;
  found->second.pop_back();
  if (found->second.empty()) lemmas_.erase(found);
}

bool ClauseChecker::propagate(std::size_t from) {
  for (; from < trail_.size(); ++from) {
    ticker_.tick();
    if (!visit_watches(-trail_[from])) return false;
  }
  return true;
}

bool ClauseChecker::visit_watches(Literal falsified) {
  auto& watches = watches_[place(falsified)];
  Watch* kept = watches.data();
  bool consistent = true;
  for (const Watch watch : watches) {
    if (!consistent || holds(watch.blocker)) {
      *kept++ = watch;
      continue;
    }
    const std::span<Literal> clause(&arena_[watch.clause + 1], arena_[watch.clause]);
    if (clause.empty()) continue;
    if (clause[0] == falsified) std::swap(clause[0], clause[1]);
    const auto open = holds(clause[0])
                          ? clause.end()
                          : std::find_if(clause.begin() + 2, clause.end(),
                                         [&](Literal other) { return !holds(-other); });
    if (open != clause.end()) {
      std::swap(clause[1], *open);
      watches_[place(clause[1])].push_back({watch.clause, clause[0]});
      continue;
    }
    *kept++ = {watch.clause, clause[0]};
    if (holds(-clause[0])) {
      consistent = false;
    } else if (!holds(clause[0])) {
      assign(clause[0]);
    }
  }
  watches.erase(kept, watches.end());
  return consistent;
}

}  // namespace certus
