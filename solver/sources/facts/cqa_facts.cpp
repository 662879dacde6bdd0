// A line in the form that writers emit is split by jumping between marked bytes. Any other line,
// and any that is at fault, goes to the full grammar, which alone reports errors.

#include "solver/sources/facts/cqa_facts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "solver/base/parallel.hpp"
#include "solver/base/words.hpp"
#include "solver/files/byte_marks.hpp"
#include "solver/files/limits.hpp"
#include "solver/files/utf8.hpp"
#include "solver/sources/facts/cqa_statement.hpp"
#include "solver/sources/names.hpp"

namespace certus {
namespace {

constexpr AsciiSet plain_value_bytes(
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-");

/// A relation of the query, as one piece of the file has it.
struct FactTarget {
  const Signature& signature;
  CellCollector cells;
  /// The number of values in each fact; unknown until the first.
  std::optional<std::size_t> width;
  std::size_t first_position = 0;
  std::vector<std::size_t> columns;
};

struct FactPiece {
  std::vector<FactTarget> targets;
  std::vector<CellBatch> batches;
  std::set<std::string, std::less<>> other_relations;
};

std::string uneven_arity_cause(const FactTarget& target, std::size_t width) {
  return fmt::format("{} has {} here, but {} in an earlier fact", target.signature.name,
                     counted(width, "value"), *target.width);
}

class FactPieceReader {
 public:
  FactPieceReader(std::string_view file, std::size_t first, std::size_t end, const Query& query)
      : text_(file.substr(first, end - first)),
        first_(first),
        marks_(text_, plain_value_bytes, Marked::others) {
    for (const RelationId relation : query.relations.ids()) {
      piece_.targets.push_back({query.relations[relation], CellCollector(relation)});
    }
  }

  /// Throws an `InputError` that does not name the place; `position` then gives it.
  FactPiece read() {
    while (position_ < text_.size()) {
      if (!read_plain_fact()) read_line();
    }
    for (FactTarget& target : piece_.targets) {
      if (target.cells.row_count() > 0) piece_.batches.push_back(target.cells.take_batch());
      target.cells = CellCollector({});
    }
    return std::move(piece_);
  }

  [[nodiscard]] std::size_t position() const { return first_ + position_; }

 private:
  FactTarget* find_target(std::string_view name) {
    for (FactTarget& target : piece_.targets) {
      const std::string& known = target.signature.name;
      if (known.size() != name.size()) continue;
      std::size_t i = 0;
      while (i < name.size() && known[i] == name[i]) ++i;
      if (i == name.size()) return &target;
    }
    return nullptr;
  }

  /// Moves `next` past the value. False if it needs the full grammar.
  bool take_plain_value(std::size_t& next, std::string_view& value) const {
    const char* const text = text_.data();
    std::size_t end = marks_.next(next);
    if (end == next) {
      if (text[next] != '"') return false;
      do {
        end = marks_.next(end + 1);
        if (end == text_.size() || text[end] == '\\' || text[end] == '\n') return false;
      } while (text[end] != '"');
      value = {text + next + 1, end - next - 1};
      next = end + 1;
      return true;
    }
    while (text[end] == '.' && text[end + 1] != '.') end = marks_.next(end + 1);
    value = {text + next, end - next};
    next = end;
    return true;
  }

  /// Nothing here reads past the piece: it ends in a line feed, or before the file's padding.
  bool read_plain_fact() {
    const char* const text = text_.data();
    std::size_t next = marks_.next(position_);
    if (text[next] != '(') return false;
    const std::string_view name(text + position_, next - position_);
    std::size_t count = 0;
    std::size_t key_length = 0;
    for (char separator = ','; separator != ')'; separator = text[next]) {
      if (separator == '|' && key_length == 0) {
        key_length = count;
      } else if (separator != ',') {
        return false;
      }
      if (text[++next] == ' ') ++next;
      if (count == values_.size() || !take_plain_value(next, values_[count++])) return false;
      if (text[next] == ' ') ++next;
      if (text[next] == '|' && text[next + 1] == ')' && key_length == 0) {
        key_length = count;
        ++next;
      }
    }
    if (text[++next] == '.') ++next;
    if (text[next] == '\r') ++next;
    if (text[next] != '\n') return false;

    FactTarget* const target = find_target(name);
    if (target == nullptr) {
      if (!piece_.other_relations.contains(name) || !is_word(name)) return false;
    } else {
      if (target->width != count || (key_length != 0 && !bar_fits(*target, key_length)))
        return false;
      for (const std::size_t column : target->columns) target->cells.add_padded(values_[column]);
      target->cells.end_row();
    }
    position_ = next + 1;
    return true;
  }

  static bool bar_fits(const FactTarget& target, std::size_t key_length) {
    return key_length == target.signature.key_length || !target.signature.columns.empty();
  }

  void read_line() {
    const std::size_t end = std::min(text_.find('\n', position_), text_.size());
    const std::string_view line = text_.substr(position_, end - position_);
    if (const auto declaration = read_declaration(line)) {
      note_relation(declaration->relation, declaration->arity);
    }
    for (Scanner in(line); !in.at_end();) add(take_fact(in));
    position_ = end + 1;
  }

  FactTarget* note_relation(const std::string& name, std::size_t width) {
    values_.resize(std::max(values_.size(), width));
    FactTarget* const target = find_target(name);
    if (target == nullptr) {
      piece_.other_relations.insert(name);
    } else if (!target->width || target->signature.columns.empty()) {
      if (target->width == width) return target;
      target->columns = bind_columns(target->signature, std::vector<std::string>(width));
      target->width = width;
      target->first_position = position();
      target->cells.reserve(text_.size() / 4 / piece_.targets.size());
    } else if (target->width != width) {
      throw InputError(uneven_arity_cause(*target, width));
    }
    return target;
  }

  void add(const WrittenFact& fact) {
    FactTarget* const target = note_relation(fact.relation, fact.values.size());
    if (target == nullptr) return;
    if (fact.key_length && !bar_fits(*target, *fact.key_length)) {
      throw InputError(misplaced_bar_cause(target->signature, *fact.key_length));
    }
    for (const std::size_t column : target->columns) {
      if (const auto& value = fact.values[column]) {
        target->cells.add(*value);
      } else {
        target->cells.add_null();
      }
    }
    target->cells.end_row();
  }

  std::string_view text_;
  std::size_t first_;
  ByteMarks marks_;
  std::size_t position_ = 0;
  std::vector<std::string_view> values_;
  FactPiece piece_;
};

/// Cuts the text after line ends into pieces for threads. Their bounds depend on the text alone.
std::vector<std::size_t> cut_into_pieces(std::string_view text, const std::string& name) {
  // Enough pieces to share out a small file; a large one gains from longer runs in its batches.
  const std::size_t piece_bytes = std::clamp<std::size_t>(text.size() / 16, 64 << 10, 512 << 10);
  std::vector<std::size_t> bounds{0};
  while (bounds.back() < text.size()) {
    std::size_t end = bounds.back() + piece_bytes;
    while (end < text.size() && text[end] != '\n' && text[end] != '\r') {
      if (++end - bounds.back() > max_line_bytes + piece_bytes) {
        throw InputError(name, line_number(text, end - 1), long_line_cause());
      }
    }
    if (end < text.size() && text.substr(end).starts_with("\r\n")) ++end;
    bounds.push_back(std::min(end + 1, text.size()));
  }
  return bounds;
}

}  // namespace

FactBatches read_fact_lines(const Bytes& text, const std::string& name, const Query& query,
                            const Budget& budget) {
  const std::vector<std::size_t> bounds = cut_into_pieces(text.view(), name);
  std::vector<FactPiece> pieces(bounds.size() - 1);
  parallel_for(pieces.size(), [&](std::size_t i) {
    budget.check();
    budget.report("reading", bounds[i], text.size());
    FactPieceReader reader(text.view(), bounds[i], bounds[i + 1], query);
    try {
      pieces[i] = reader.read();
    } catch (const InputError& error) {
      throw InputError(name, line_number(text.view(), reader.position()), error.what());
    }
  });

  FactBatches facts;
  std::vector<const FactTarget*> earliest(query.relations.size());
  for (FactPiece& piece : pieces) {
    for (std::size_t i = 0; i < earliest.size(); ++i) {
      const FactTarget& target = piece.targets[i];
      if (!target.width) continue;
      if (earliest[i] == nullptr) earliest[i] = &target;
      if (target.width != earliest[i]->width) {
        throw InputError(name, line_number(text.view(), target.first_position),
                         uneven_arity_cause(*earliest[i], *target.width));
      }
      facts.relation_names.insert(target.signature.name);
    }
    facts.relation_names.insert(piece.other_relations.begin(), piece.other_relations.end());
    for (CellBatch& batch : piece.batches) facts.batches.push_back(std::move(batch));
  }
  return facts;
}

}  // namespace certus
