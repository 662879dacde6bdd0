#pragma once

#include <mutex>
#include <optional>

#include "solver/dichotomy/classify.hpp"
#include "solver/model/database.hpp"

namespace certus {

/// What the dichotomy says of a query, worked out only when somebody asks. Threads may share it.
class LazyClassification {
 public:
  /// Knows no theorem.
  LazyClassification() = default;
  /// The arguments must outlive the classification. No theorem covers unions or comparisons.
  LazyClassification(const Query& query, const Database& database)
      : query_(query.as_union ? nullptr : &query), database_(&database) {}

  /// Empty if there is none, or if `budget` ran out; a later call then tries again.
  std::optional<CompleteAlgorithm> complete_algorithm(const Budget& budget) {
    const std::scoped_lock lock(mutex_);
    if (query_ == nullptr) return algorithm_;
    // The theorems know no NULL. It acts as a fresh constant only in a Boolean query without a
    // self-join.
    if (!database_->has_null() || (query_->is_boolean() && query_->is_self_join_free())) {
      algorithm_ = classify(*query_, budget, Witness::skip).algorithm;
    }
    if (algorithm_ || !budget.expired()) query_ = nullptr;
    return algorithm_;
  }

  /// Whether asking again is of no use.
  bool is_settled() {
    const std::scoped_lock lock(mutex_);
    return query_ == nullptr;
  }

 private:
  std::mutex mutex_;
  const Query* query_ = nullptr;
  const Database* database_ = nullptr;
  std::optional<CompleteAlgorithm> algorithm_;
};

}  // namespace certus
