// NOT has been pushed down, so a condition only has to say where it is true: a conjunction narrows
// a mask of rows, and a disjunction unites masks. The everyday operators are loops without branches
// over machine numbers, which the compiler turns into vector instructions; the sizes of the
// operands show beforehand that they cannot overflow. Anything else goes to `evaluate`, row by row
// and after the loops have narrowed the mask.

#include "solver/sources/columns/batch_evaluator.hpp"

#include <algorithm>
#include <functional>

#include "solver/base/wide_instructions.hpp"
#include "solver/query/expressions/calendar.hpp"
#include "solver/query/expressions/evaluate.hpp"
#include "solver/query/expressions/functions.hpp"

namespace certus {
namespace {

/// Calls `use` with the function object of a comparison.
template <class Use>
void with_comparison(Operator op, const Use& use) {
  switch (op) {
    case Operator::equal: return use(std::equal_to<>());
    case Operator::not_equal: return use(std::not_equal_to<>());
    case Operator::less: return use(std::less<>());
    case Operator::less_equal: return use(std::less_equal<>());
    case Operator::greater: return use(std::greater<>());
    default: return use(std::greater_equal<>());
  }
}

/// Keeps the rows for which `holds(row)`. Taken by value, so that the stores cannot change it.
template <class Holds>
void narrow(RowMask& rows, Holds holds) {
  run_with_best_instructions([kept = rows.data(), count = rows.size(), holds] {
    std::uint8_t* __restrict const out = kept;
    const Holds local = holds;
    const std::size_t end = count;
    for (std::size_t row = 0; row < end; ++row) out[row] &= static_cast<std::uint8_t>(local(row));
  });
}

void keep_nulls(const ValueVector& values, bool wanted, RowMask& rows) {
  narrow(rows, [nulls = values.nulls.data(), wanted](std::size_t row) {
    return (nulls[row] != 0) == wanted;
  });
}

/// Sets the numbers, and 0 where either operand is NULL.
template <class Combine>
void combine(const ValueVector& left, const ValueVector& right, ValueVector& result,
             Combine operation) {
  run_with_best_instructions([&] {
    const std::size_t count = result.size();
    const std::int64_t* const first = left.numbers.data();
    const std::int64_t* const second = right.numbers.data();
    const std::uint8_t* const first_nulls = left.nulls.data();
    const std::uint8_t* const second_nulls = right.nulls.data();
    std::int64_t* __restrict const numbers = result.numbers.data();
    std::uint8_t* __restrict const nulls = result.nulls.data();
    for (std::size_t row = 0; row < count; ++row) {
      nulls[row] = first_nulls[row] | second_nulls[row];
      numbers[row] = operation(first[row], second[row]) & (std::int64_t{nulls[row]} - 1);
    }
  });
}

bool is_within(Int128 magnitude, const Type& type) {
  const TypeKind kind = type.kind;
  return magnitude < (kind == TypeKind::smallint  ? 1 << 15
                      : kind == TypeKind::integer ? Int128{1} << 31
                                                  : ValueVector::number_limit);
}

bool has_numbers(const ValueVector* values) { return values != nullptr && !values->has_texts(); }

}  // namespace

void BatchEvaluator::start(std::span<const ColumnReader* const> columns, std::size_t row_count) {
  columns_ = columns;
  row_count_ = row_count;
  used_ = 0;
}

ValueVector& BatchEvaluator::fresh(TypeKind kind, int scale) {
  if (used_ == pool_.size()) pool_.emplace_back();
  ValueVector& vector = pool_[used_++];
  vector.reset(kind, row_count_, scale);
  return vector;
}

Value BatchEvaluator::evaluate_row(const Expression& expression, std::size_t row) {
  try {
    return evaluate(expression, [this, row](const Expression& input) {
      return columns_[input.index]->value(row);
    });
  } catch (const EvaluationError&) {
    has_failed_ = true;
    return {};
  }
}

const ValueVector& BatchEvaluator::values(const Expression& expression, const RowMask& rows) {
  if (const ValueVector* computed = compute(expression)) return *computed;
  ValueVector& result = fresh(expression.type.kind);
  for (std::size_t row = 0; row < row_count_; ++row) result.set(row, {});
  for (std::size_t row = 0; row < row_count_; ++row) {
    if (rows[row] != 0) result.set(row, evaluate_row(expression, row));
  }
  return result;
}

void BatchEvaluator::keep_true(std::span<const Expression> conditions, RowMask& rows) {
  std::vector<const Expression*> declined;
  for (const Expression& condition : conditions) {
    const std::size_t used = used_;
    if (!test(condition, rows)) declined.push_back(&condition);
    used_ = used;
  }
  for (const Expression* condition : declined) {
    if (condition->op == Operator::logical_and) {
      keep_true(condition->operands, rows);
    } else if (condition->op == Operator::logical_or) {
      keep_any_true(condition->operands, rows);
    } else {
      for (std::size_t row = 0; row < row_count_; ++row) {
        if (rows[row] != 0 && evaluate_row(*condition, row) != Value(true)) rows[row] = 0;
      }
    }
  }
}

void BatchEvaluator::keep_any_true(std::span<const Expression> conditions, RowMask& rows) {
  RowMask open = rows;
  RowMask settled;
  for (const Expression& condition : conditions) {
    settled = open;
    keep_true({&condition, 1}, settled);
    narrow(open, [is_true = settled.data()](std::size_t row) { return is_true[row] == 0; });
  }
  narrow(rows, [is_open = open.data()](std::size_t row) { return is_open[row] == 0; });
}

bool BatchEvaluator::test(const Expression& condition, RowMask& rows) {
  if (condition.op >= Operator::equal && condition.op <= Operator::greater_equal) {
    return test_comparison(condition, rows);
  }
  if (condition.op == Operator::is_null || condition.op == Operator::is_not_null) {
    const ValueVector* operand = compute(condition.operands[0]);
    if (operand != nullptr) keep_nulls(*operand, condition.op == Operator::is_null, rows);
    return operand != nullptr;
  }
  const bool wanted = condition.op != Operator::logical_not;
  const Expression& inner = wanted ? condition : condition.operands[0];
  if (inner.op == Operator::like) return test_text(inner, wanted, rows);
  if (inner.op == Operator::in_list) return test_list(inner, wanted, rows);
  const ValueVector* truths = inner.op == Operator::column ? compute(inner) : nullptr;
  if (!has_numbers(truths)) return false;
  keep_nulls(*truths, false, rows);
  narrow(rows, [truth = truths->numbers.data(), wanted](std::size_t row) {
    return (truth[row] != 0) == wanted;
  });
  return true;
}

bool BatchEvaluator::test_comparison(const Expression& condition, RowMask& rows) {
  const ValueVector* left = compute(condition.operands[0]);
  if (left == nullptr) return false;
  const auto* constant = std::get_if<std::string>(&condition.operands[1].value);
  if (left->kind == TypeKind::text && constant != nullptr) return test_text(condition, true, rows);
  const ValueVector* right = compute(condition.operands[1]);
  if (right == nullptr) return false;
  if (left->kind == TypeKind::text && right->kind == TypeKind::text) {
    with_comparison(condition.op, [&](auto holds) {
      for (std::size_t row = 0; row < row_count_; ++row)
        rows[row] &= static_cast<std::uint8_t>(holds(left->text(row), right->text(row)));
    });
  } else {
    const int scale = std::max(left->scale, right->scale);
    left = at_scale(left, scale);
    right = at_scale(right, scale);
    if (left == nullptr || right == nullptr) return false;
    with_comparison(condition.op, [&](auto holds) {
      narrow(rows, [first = left->numbers.data(), second = right->numbers.data(),
                    holds](std::size_t row) { return holds(first[row], second[row]); });
    });
  }
  keep_nulls(*left, false, rows);
  keep_nulls(*right, false, rows);
  return true;
}

/// A text against a constant, by LIKE or a comparison.
bool BatchEvaluator::test_text(const Expression& condition, bool wanted, RowMask& rows) {
  const auto* constant = std::get_if<std::string>(&condition.operands[1].value);
  const ValueVector* texts = compute(condition.operands[0]);
  if (constant == nullptr || texts == nullptr || texts->kind != TypeKind::text) return false;
  const std::string_view other = *constant;
  if (condition.op == Operator::like && other.ends_with('\\')) return false;
  keep_nulls(*texts, false, rows);
  const auto keep_if = [&](const auto& holds) {
    for (std::size_t row = 0; row < row_count_; ++row) {
      if (rows[row] != 0) rows[row] = holds(texts->text(row)) == wanted ? 1 : 0;
    }
  };
  if (condition.op == Operator::like) {
    keep_if([&](std::string_view text) { return matches_like(text, other); });
  } else if (condition.op == Operator::equal && !other.empty()) {
    // Size and first letter settle most rows without a branch that could be mispredicted.
    narrow(rows, [texts, other](std::size_t row) {
      const std::string_view text = texts->text(row);
      return ((text.size() ^ other.size()) | static_cast<unsigned char>(*text.data() ^ other[0])) ==
             0;
    });
    if (other.size() > 1) keep_if([&](std::string_view text) { return text == other; });
  } else {
    with_comparison(condition.op, [&](auto holds) {
      keep_if([&](std::string_view text) { return holds(text, other); });
    });
  }
  return true;
}

bool BatchEvaluator::test_list(const Expression& condition, bool wanted, RowMask& rows) {
  const auto entries = std::span(condition.operands).subspan(1);
  const ValueVector* tested = compute(condition.operands[0]);
  if (tested != nullptr && tested->kind == TypeKind::text) {
    const auto text_of = [](const Expression& entry) -> std::string_view {
      return std::get<std::string>(entry.value);
    };
    for (std::size_t row = 0; row < row_count_; ++row) {
      if (rows[row] != 0)
        rows[row] =
            std::ranges::binary_search(entries, tested->text(row), {}, text_of) == wanted ? 1 : 0;
    }
  } else {
    // A long list would cost more to prepare for each batch than to search in its general form.
    if (!has_numbers(tested) || entries.size() > 4 * row_count_) return false;
    ValueVector list;
    list.reset(tested->kind, entries.size(), tested->scale);
    for (std::size_t i = 0; i < entries.size(); ++i) list.set(i, entries[i].value);
    tested = list.has_texts() ? nullptr : at_scale(tested, list.scale);
    if (tested == nullptr) return false;
    for (std::size_t row = 0; row < row_count_; ++row) {
      rows[row] &= static_cast<std::uint8_t>(
          std::ranges::binary_search(list.numbers, tested->numbers[row]) == wanted);
    }
  }
  keep_nulls(*tested, false, rows);
  return true;
}

const ValueVector* BatchEvaluator::compute(const Expression& expression) {
  switch (expression.op) {
    case Operator::column: return &columns_[expression.index]->values();
    case Operator::constant: return compute_constant(expression);
    case Operator::add:
    case Operator::subtract:
    case Operator::multiply: return compute_arithmetic(expression);
    case Operator::cast: return compute_cast(expression);
    case Operator::case_when: return compute_case(expression);
    case Operator::call: return compute_date_field(expression);
    default: return nullptr;
  }
}

const ValueVector* BatchEvaluator::compute_constant(const Expression& expression) {
  ValueVector one;
  one.reset(expression.type.kind, 1);
  one.set(0, expression.value);
  if (one.has_texts()) return nullptr;
  ValueVector& result = fresh(one.kind, one.scale);
  run_with_best_instructions(
      [&] { std::fill_n(result.numbers.data(), row_count_, std::int64_t{one.numbers[0]}); });
  std::ranges::fill(result.nulls, one.nulls[0]);
  return &result;
}

const ValueVector* BatchEvaluator::at_scale(const ValueVector* values, int scale) {
  if (!has_numbers(values)) return nullptr;
  if (values->scale == scale) return values;
  const std::int64_t factor = powers_of_ten[scale - values->scale];
  if (values->magnitude() >= ValueVector::number_limit / factor) return nullptr;
  ValueVector& result = fresh(values->kind, scale);
  combine(*values, *values, result,
          [factor](std::int64_t number, std::int64_t) { return number * factor; });
  return &result;
}

const ValueVector* BatchEvaluator::compute_arithmetic(const Expression& expression) {
  // Of dates, only the difference is a number.
  if (!expression.type.is_number()) return nullptr;
  const ValueVector* left = compute(expression.operands[0]);
  const ValueVector* right = compute(expression.operands[1]);
  if (!has_numbers(left) || !has_numbers(right)) return nullptr;
  if (expression.op == Operator::multiply) {
    const int scale = left->scale + right->scale;
    if (scale > ValueVector::widest_scale ||
        !is_within(Int128{left->magnitude()} * right->magnitude(), expression.type)) {
      return nullptr;
    }
    ValueVector& product = fresh(expression.type.kind, scale);
    combine(*left, *right, product, std::multiplies<>());
    return &product;
  }
  const int scale = std::max(left->scale, right->scale);
  left = at_scale(left, scale);
  right = at_scale(right, scale);
  if (left == nullptr || right == nullptr ||
      !is_within(left->magnitude() + right->magnitude(), expression.type)) {
    return nullptr;
  }
  ValueVector& result = fresh(expression.type.kind, scale);
  if (expression.op == Operator::add) {
    combine(*left, *right, result, std::plus<>());
  } else {
    combine(*left, *right, result, std::minus<>());
  }
  return &result;
}

/// Only the casts that keep a value.
const ValueVector* BatchEvaluator::compute_cast(const Expression& expression) {
  const Type& from = expression.operands[0].type;
  const Type& to = expression.type;
  const ValueVector* operand = compute(expression.operands[0]);
  if (from.kind == TypeKind::text && to == Type{TypeKind::text}) return operand;
  if (from.is_number() && from.kind <= to.kind && to.is_number() && !to.scale) return operand;
  if (from.kind != TypeKind::date || to.kind != TypeKind::timestamp || !has_numbers(operand))
    return nullptr;
  ValueVector& result = fresh(to.kind);
  combine(*operand, *operand, result,
          [](std::int64_t days, std::int64_t) { return days * microseconds_per_day; });
  return &result;
}

const ValueVector* BatchEvaluator::compute_case(const Expression& expression) {
  const std::vector<Expression>& operands = expression.operands;
  std::vector<const ValueVector*> outcomes;
  int scale = 0;
  for (std::size_t i = 0; i < operands.size(); i += 2) {
    const bool is_else = i + 1 == operands.size();
    if (!is_else && can_fail(operands[i])) return nullptr;
    outcomes.push_back(compute(operands[is_else ? i : i + 1]));
    if (!has_numbers(outcomes.back())) return nullptr;
    scale = std::max(scale, outcomes.back()->scale);
  }
  for (const ValueVector*& outcome : outcomes) {
    outcome = at_scale(outcome, scale);
    if (outcome == nullptr) return nullptr;
  }
  ValueVector& result = fresh(expression.type.kind, scale);
  RowMask taken;
  // From the ELSE backwards, so that the first WHEN that holds has the last word.
  for (std::size_t i = outcomes.size(); i-- > 0;) {
    taken.assign(row_count_, 1);
    if (i + 1 < outcomes.size()) keep_true({&operands[2 * i], 1}, taken);
    for (std::size_t row = 0; row < row_count_; ++row) {
      const ValueVector& source = taken[row] != 0 ? *outcomes[i] : result;
      result.numbers[row] = source.numbers[row];
      result.nulls[row] = source.nulls[row];
    }
  }
  return &result;
}

const ValueVector* BatchEvaluator::compute_date_field(const Expression& expression) {
  if (expression.function != Function::extract ||
      expression.operands[1].type.kind != TypeKind::date)
    return nullptr;
  const Value& field = expression.operands[0].value;
  const ValueVector* dates = compute(expression.operands[1]);
  const bool is_year = field == Value(std::string("year"));
  if (!has_numbers(dates) || (!is_year && field != Value(std::string("month")))) return nullptr;
  ValueVector& result = fresh(expression.type.kind);
  combine(*dates, *dates, result, [is_year](std::int64_t days, std::int64_t) -> std::int64_t {
    const CivilDate civil = civil_date({static_cast<std::int32_t>(days)});
    return is_year ? civil.year : civil.month;
  });
  return &result;
}

}  // namespace certus
