#include "solver/explain/reports/answers_page.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>

#include "solver/base/stage.hpp"
#include "solver/base/words.hpp"
#include "solver/explain/reports/block_rows.hpp"
#include "solver/explain/reports/key_rows.hpp"
#include "solver/query/answers/answer_format.hpp"
#include "solver/query/atoms/query_text.hpp"

namespace certus {
namespace {

/// The blocks whose rows are read: first the `shown` ones with most at stake, then others in
/// conflict, for the chart, while their rows are few enough to hold.
std::vector<BlockId> blocks_to_read(const Instance& instance, const Grading& grading,
                                    std::size_t shown) {
  constexpr std::size_t most_rows = 100'000;
  const Blocks& blocks = instance.database.blocks();
  std::vector<BlockId> chosen;
  IdVector<BlockId, bool> is_chosen(blocks.block_count());
  std::size_t rows = 0;
  const auto offer = [&](BlockId block) {
    if (is_chosen[block] || (chosen.size() >= shown && rows >= most_rows)) return;
    is_chosen[block] = true;
    chosen.push_back(block);
    for (const FactId fact : blocks.facts(block)) rows += instance.origins->row_count(fact);
  };
  for (const BlockStake& stake : grading.stakes) offer(stake.block);
  for (const BlockId block : blocks.ids()) {
    if (blocks.facts(block).size() > 1) offer(block);
  }
  return chosen;
}

std::vector<ConflictCounts> counts_by_table(std::span<const BlockRows> blocks) {
  std::vector<ConflictCounts> tables;
  std::map<std::string_view, std::size_t> places;
  for (const BlockRows& block : blocks) {
    const auto [place, is_new] = places.emplace(block.key.table, tables.size());
    if (is_new) {
      tables.push_back({block.key.table});
      for (const std::string& column : block.key.columns) tables.back().columns.push_back({column});
    }
    ConflictCounts& counts = tables[place->second];
    ++counts.keys;
    for (const std::size_t column : block.key.differing) ++counts.columns[column].keys;
  }
  for (ConflictCounts& counts : tables) counts.rank_columns();
  return tables;
}

void add_answer_counts(html::Page& page, const Instance& instance, const Grading& grading) {
  std::vector<html::Figure> figures;
  const auto add = [&](std::size_t count, std::string_view one, std::string_view many) {
    figures.push_back({with_commas(count), std::string(count == 1 ? one : many)});
  };
  if (instance.query.is_boolean()) {
    const auto standing =
        grading.grades.empty() ? Standing::impossible : grading.grades[0].standing;
    figures.push_back({std::string(to_text(standing)), "that the query holds"});
  } else {
    add(grading.count(Standing::certain), "certain answer", "certain answers");
    add(grading.count(Standing::doubtful), "doubtful answer", "doubtful answers");
    if (const std::size_t unknown = grading.count(Standing::unknown); unknown > 0) {
      add(unknown, "answer undecided at a limit", "answers undecided at a limit");
    }
  }
  add(instance.database.blocks().conflicting_count(), "key in conflict", "keys in conflict");
  add(grading.stakes.size(), "key that matters", "keys that matter");
  page.figures(figures);
}

void add_doubtful_answers(html::Page& page, const Instance& instance, const Grading& grading) {
  constexpr std::size_t most_answers = 200;
  constexpr std::size_t most_columns = 20;
  std::vector<std::size_t> doubtful;
  for (std::size_t i = 0; i < grading.grades.size(); ++i) {
    if (grading.grades[i].standing == Standing::doubtful) doubtful.push_back(i);
  }
  if (doubtful.empty()) return;
  std::ranges::stable_sort(doubtful, std::greater{},
                           [&](std::size_t i) { return grading.grades[i].share.value; });
  const auto columns = result_columns(instance.query);
  const std::size_t width = std::min(columns.size(), most_columns);
  std::vector<std::string> header = column_names(instance.query);
  header.resize(width);
  header.insert(header.end(), {"share", ""});
  std::vector<html::Row> rows;
  bool has_estimates = false;
  for (const std::size_t i : std::span(doubtful).first(std::min(doubtful.size(), most_answers))) {
    html::Row& row = rows.emplace_back();
    for (std::size_t column = 0; column < width; ++column) {
      row.push_back(html::Cell::of(shown_cell(answer_text(
          columns[column].type, grading.answers[i][column], grading.spelling(instance.database)))));
    }
    const Share& share = grading.grades[i].share;
    row.insert(row.end(), {html::Cell::of(share_text(share)), html::Cell::bar(0, share.value)});
    has_estimates = has_estimates || !share.is_exact();
  }
  page.heading("The doubtful answers");
  page.paragraph(
      "An answer's share is the chance that it holds when each key keeps one of its rows at "
      "random. "
      "The likeliest come first.");
  page.table(header, rows);
  if (has_estimates)
    page.note("A share with ± is an estimate, and that close in 999 runs of 1,000.");
  note_left_out(page, doubtful.size() - rows.size(), "answer",
                "certus solve --all lists them all.");
  note_left_out(page, columns.size() - width, "column");
}

}  // namespace

std::string stake_text(const Stake& stake) {
  std::string text = fmt::format("{}{}", stake.is_upper_bound ? "up to " : "",
                                 counted(stake.answers, "doubtful answer"));
  if (stake.alone == stake.answers) return "settles " + text;
  text = "bears on " + text;
  return stake.alone == 0 ? text : text + ", settles " + with_commas(stake.alone);
}

std::string answers_page(const Instance& instance, const Grading& grading, std::size_t top,
                         const Budget& budget) {
  const Stage stage("report");
  const Query& query = instance.query;
  html::Page page("Answers in doubt");
  page.paragraph(
      "Some rows share a key and disagree. An answer to this query is certain if it holds "
      "whichever "
      "row is right, and doubtful if it depends on that.");
  page.code(format_query(query));
  add_answer_counts(page, instance, grading);
  page.contents();

  const std::size_t shown = std::min(top, grading.stakes.size());
  const auto blocks = read_blocks(instance, blocks_to_read(instance, grading, shown), budget);
  if (!blocks.empty()) {
    page.heading("Which columns disagree");
    add_conflict_chart(page, counts_by_table(blocks));
    page.note("Only the rows and columns that the query needs are counted.");
    note_left_out(page, instance.database.blocks().conflicting_count() - blocks.size(), "key",
                  "certus conflicts counts them all.");
  }
  if (grading.count(Standing::doubtful) == 0) page.paragraph("No answer is doubtful.");
  if (shown > 0) {
    page.heading("What to fix first");
    page.paragraph(
        "These keys bear on most doubtful answers. Fixing a key settles the answers that depend on "
        "no other. Cells that differ are marked, except for the one value that most rows have.");
    for (std::size_t i = 0; i < shown; ++i) {
      add_key_rows(page, blocks[i].key, stake_text(grading.stakes[i]));
    }
    note_left_out(page, grading.stakes.size() - shown, "key");
  }
  add_doubtful_answers(page, instance, grading);
  add_signature(page);
  return std::move(page).finish();
}

}  // namespace certus
