#pragma once

// What is wrong with the data, and how much it matters. A `Problem` must have been loaded with
// `ReadOptions::keep_origins`; otherwise these functions throw `InputError`.

#include <cstddef>
#include <string>
#include <vector>

#include "certus/certus.hpp"
#include "certus/findings.hpp"

namespace certus {

/// The keys that are violated, table by table, each with its commonest version first. `options`
/// name the keys. `columns` holds NAME or TABLE.NAME; if it is empty, all are compared.
std::vector<KeyRows> find_conflicting_keys(const std::vector<std::string>& sources,
                                           const ReadOptions& options,
                                           const std::vector<std::string>& columns = {});

struct GradedAnswer {
  Answers::Row values;
  /// `unknown` if a limit was reached, and never `impossible`.
  Standing standing = Standing::unknown;
  Share share;
};

struct KeyToFix {
  KeyRows rows;
  Stake stake;
};

struct AllAnswers {
  /// Every possible answer, sorted. A Boolean query has the one without values, or none.
  std::vector<GradedAnswer> answers;
  /// The keys that most doubtful answers depend on.
  std::vector<KeyToFix> fix_first;
};

/// `top` bounds `fix_first`. Throws `LimitReached` unless only some answers stay unknown.
AllAnswers all_answers(const Problem& problem, const Options& options = {},
                       const ShareOptions& share_options = {}, std::size_t top = 10);

struct Explanation {
  Standing standing = Standing::unknown;
  /// Why it is unknown.
  std::string reason;
  Share share;
  /// If certain: every repair of these keys gives the answer.
  std::vector<KeyRows> forcing;
  /// If doubtful: every repair that keeps a listed row of each key lacks the answer, or has it.
  std::vector<KeyRows> losing;
  std::vector<KeyRows> keeping;
  /// If impossible: the keys that the answer's values and the query's constants lead to.
  std::vector<KeyRows> closest;
  /// Whether no key can be left out of the first three. False if a limit was reached first.
  bool is_minimal = false;
};

/// `answer` has a value for each column, so none for a Boolean query.
Explanation explain(const Problem& problem, const Answers::Row& answer = {},
                    const Options& options = {}, const ShareOptions& share_options = {});

/// Self-contained HTML pages, as `--report` writes them.
std::string conflicts_report(const std::vector<std::string>& sources, const ReadOptions& options,
                             const std::vector<std::string>& columns = {});
std::string answers_report(const Problem& problem, const Options& options = {},
                           const ShareOptions& share_options = {});

}  // namespace certus
