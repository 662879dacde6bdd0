#include "solver/ranges/range_tables.hpp"

#include "solver/query/expressions/values.hpp"
#include "solver/ranges/group_order.hpp"

namespace certus {

RangeTables tabulate(const RangeSet& found, const Question& question) {
  RangeTables tables;
  for (const ResultColumn& column : question.columns) {
    const auto add_column = [&](const char* suffix) {
      tables.columns.push_back({column.name + suffix, column.type, false, tables.columns.size()});
    };
    add_column(column.is_aggregate ? "_low" : "");
    if (column.is_aggregate) add_column("_high");
  }
  tables.answers.width = tables.undecided.width = tables.columns.size();
  tables.as_is.width = question.columns.size();

  const auto add_cell = [&](Tuples& table, const SpelledValue& value) {
    table.cells.push_back(value ? tables.dictionary->intern(*value) : null_element);
  };
  // Without `end`, each aggregate has one cell, for the data as it is.
  const auto add_row = [&](Tuples& table, const GroupRanges& group,
                           const SpelledValue RangeEnd::*end) {
    for (const ResultColumn& column : question.columns) {
      if (!column.is_aggregate) {
        add_cell(table, group.key[column.index]);
      } else if (end == nullptr) {
        add_cell(table, group.ranges[column.index].as_is);
      } else {
        add_cell(table, group.ranges[column.index].low.*end);
        add_cell(table, group.ranges[column.index].high.*end);
      }
    }
    ++table.count;
  };
  for (const GroupRanges* group : shown_groups(found, question)) {
    add_row(tables.answers, *group, &RangeEnd::bound);
    add_row(tables.as_is, *group, nullptr);
  }
  for (const GroupRanges& group : found.groups) {
    if (!group.is_decided()) add_row(tables.undecided, group, &RangeEnd::attained);
  }
  return tables;
}

std::string printed_or_null(const SpelledValue& value, const Type& type) {
  if (!value) return "NULL";
  std::string text;
  append_printed(text, *value, type);
  return text;
}

}  // namespace certus
