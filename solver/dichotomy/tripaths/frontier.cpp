// A frontier is two arrays of cells. The outline has the open keys and a mark for each live
// element. The records say what later facts must not equal or match. A step unifies a fresh copy of
// the query with the tip, and rewrites each record through that unifier: a collision that has
// become certain ends the candidate, one that is still possible becomes a ban, and one that needs a
// dead element is forgotten. The live elements are then numbered afresh, so that equal frontiers
// have equal cells.

#include "solver/dichotomy/tripaths/frontier.hpp"

#include <algorithm>
#include <limits>

namespace certus {

/// A record has a tuple and a set of equalities. Two records of opposed kinds collide when their
/// tuples are equal and the equalities of both hold.
enum class FrontierBuilder::Kind : Frontier::Cell {
  /// No tuple: the equalities must never all hold. It is what remains of a possible collision.
  ban,
  /// The key of a block, opposed to every other key.
  key,
  /// The only fact so far in the block of an open key, opposed to the second.
  fact,
  /// A fact as a match of A: its shared values, and the equalities that A asks of it.
  as_a,
  /// The same for B; opposed to `as_a`.
  as_b,
};

/// Stored as the kind, the two lengths, the tuple, and the equalities as pairs of cells.
struct FrontierBuilder::Record {
  Kind kind;
  Cells tuple;
  Cells pairs;
  Cells whole;

  [[nodiscard]] bool opposes(const Record& other) const {
    if (kind == Kind::as_a) return other.kind == Kind::as_b;
    if (kind == Kind::as_b) return other.kind == Kind::as_a;
    return kind == Kind::key && other.kind == Kind::key;
  }
};

namespace {

constexpr std::size_t record_header = 3;

// An outline is these two cells, the open keys, and a mark for each live element.
constexpr std::size_t has_escaped_cell = 0;
constexpr std::size_t open_size_cell = 1;
constexpr std::size_t outline_header = 2;

// Bit i of a mark says that the element is in central key i, and so could be x, y or z. The same
// bit of the escaped cell says that such an element has died without being in an end's key.
constexpr Frontier::Cell all_central_keys = 7;
constexpr Frontier::Cell in_an_end = 8;

}  // namespace

FrontierBuilder::Record FrontierBuilder::take_record(Cells& records) {
  const std::size_t tuple_end = record_header + records[1];
  const Cells whole = records.first(tuple_end + records[2]);
  records = records.subspan(whole.size());
  return {Kind{whole[0]}, whole.subspan(record_header, whole[1]), whole.subspan(tuple_end), whole};
}

namespace {

bool holds_record(std::span<const Frontier::Cell> records, std::span<const Frontier::Cell> wanted) {
  while (!records.empty()) {
    const std::size_t size = record_header + records[1] + records[2];
    if (records[0] == wanted[0] && std::ranges::equal(records.first(size), wanted)) return true;
    records = records.subspan(size);
  }
  return false;
}

}  // namespace

bool Frontier::subsumes(const Frontier& other) const {
  if (records.size() > other.records.size() || !std::ranges::equal(outline, other.outline)) {
    return false;
  }
  for (std::span<const Cell> rest = records; !rest.empty();) {
    if (!holds_record(other.records, FrontierBuilder::take_record(rest).whole)) return false;
  }
  return true;
}

Frontier Frontier::with_newest_records(std::size_t count) const {
  if (count >= records.size()) return *this;
  std::size_t total = 0;
  for (std::span<const Cell> rest = records; !rest.empty(); ++total) {
    FrontierBuilder::take_record(rest);
  }
  Frontier newest = *this;
  for (; total > count; --total) FrontierBuilder::take_record(newest.records);
  return newest;
}

bool FrontierBuilder::set_centre(const TwoAtomQuery& query, CentreShape centre,
                                 ExtraSolutions extra) {
  query_ = &query;
  centre_ = centre;
  extra_ = extra;
  unifier_.reset(3 * query.variable_count);
  unify_centre(query, centre, unifier_);
  names_.resize(2 * query.variable_count);
  for (std::size_t node = 0; node < names_.size(); ++node) {
    names_[node] = static_cast<Cell>(unifier_.find(node));
  }
  instantiate(query.a, 0, central_[0]);
  instantiate(query.b, 0, central_[1]);
  instantiate(query.b, query.variable_count, central_[2]);
  for (std::size_t i = 0; i < 3; ++i) {
    if (std::ranges::equal(Cells(central_[i]).first(query.key_length),
                           Cells(central_[(i + 1) % 3]).first(query.key_length))) {
      return false;
    }
  }
  list_repeats();
  return true;
}

void FrontierBuilder::list_repeats() {
  const auto position_in = [](const std::vector<VariableId>& atom, VariableId variable) {
    return static_cast<std::size_t>(std::ranges::find(atom, variable) - atom.begin());
  };
  repeats_in_a_.clear();
  repeats_in_b_.clear();
  shared_.clear();
  for (std::size_t i = 0; i < query_->arity(); ++i) {
    const std::size_t in_a = position_in(query_->a, query_->a[i]);
    const std::size_t in_b = position_in(query_->b, query_->b[i]);
    const std::size_t across = position_in(query_->b, query_->a[i]);
    if (in_a < i) repeats_in_a_.push_back({in_a, i});
    if (in_b < i) repeats_in_b_.push_back({in_b, i});
    if (in_a == i && across < query_->arity()) shared_.push_back({i, across});
  }
}

bool FrontierBuilder::start(std::span<const CentralFact> arms) {
  const std::size_t key_length = query_->key_length;
  unifier_.reset(2 * query_->variable_count);
  open_nodes_.clear();
  for (const CentralFact arm : arms) {
    const std::vector<Cell>& fact = central_[static_cast<std::size_t>(arm)];
    open_nodes_.insert(open_nodes_.end(), fact.begin(), fact.begin() + key_length);
  }
  name_nodes();
  node_marks_.assign(unifier_.size(), 0);
  for (std::size_t i = 0; i < 3; ++i) {
    for (const Cell node : Cells(central_[i]).first(key_length)) {
      node_marks_[node] = static_cast<Cell>(node_marks_[node] | (1U << i));
    }
  }
  settle_marks(0, node_marks_);

  // Among d, e and f, a solution other than q(de), q(ef) and q(fd) would make two keys equal.
  const auto named = [&](CentralFact which) -> Cells {
    arriving_.clear();
    for (const Cell node : central_[static_cast<std::size_t>(which)]) {
      arriving_.push_back(names_[node]);
    }
    return arriving_;
  };
  const auto forbid_fresh_pair = [&] {
    Cells pair = fresh_;
    const Record first = take_record(pair);
    return forbid_collision(first, take_record(pair));
  };
  if (centre_ == CentreShape::fork) {
    add_fresh(Kind::as_a, named(CentralFact::f));
    add_fresh(Kind::as_b, named(CentralFact::d));
    if (!forbid_fresh_pair()) return false;
  }
  constexpr std::array centre{CentralFact::d, CentralFact::e, CentralFact::f};
  for (std::size_t i = 0; i < 3; ++i) {
    fresh_.clear();
    add_fresh(Kind::key, named(centre[i]));
    add_fresh(Kind::key, named(centre[(i + 1) % 3]));
    if (!forbid_fresh_pair()) return false;
  }
  fresh_.clear();
  for (const CentralFact fact : centre) {
    add_fresh(Kind::key, named(fact));
    add_fresh_roles(named(fact));
  }
  for (const CentralFact arm : arms) add_fresh(Kind::fact, named(arm));
  return keep_fresh();
}

bool FrontierBuilder::extend(Frontier from, Step step) {
  const bool forward = step == Step::forward;
  const std::vector<VariableId>& leaving_atom = forward ? query_->a : query_->b;
  const std::vector<VariableId>& arriving_atom = forward ? query_->b : query_->a;
  const Cells open = open_keys(from);
  const Cells marks = from.outline.subspan(outline_header + open.size());
  const std::size_t first_variable = marks.size();
  unifier_.reset(first_variable + query_->variable_count);
  open_nodes_.assign(open.begin(), open.end());
  for (std::size_t i = 0; i < query_->key_length; ++i) {
    unifier_.unify(open[i], first_variable + raw(leaving_atom[i]));
    open_nodes_[i] = static_cast<Cell>(first_variable + raw(arriving_atom[i]));
  }
  name_nodes();
  if (!settle_marks(from.outline[has_escaped_cell], marks)) return false;

  // The two new facts are a solution, so neither is one with itself unless their keys are equal.
  instantiate(leaving_atom, first_variable, leaving_);
  instantiate(arriving_atom, first_variable, arriving_);
  add_fresh(Kind::key, arriving_);
  add_fresh(Kind::fact, arriving_);
  add_fresh_roles(leaving_);
  add_fresh_roles(arriving_);
  return carry_records(from) && keep_fresh();
}

bool FrontierBuilder::end_arm(Frontier from) {
  const Cells open = open_keys(from);
  const Cells marks = from.outline.subspan(outline_header + open.size());
  unifier_.reset(marks.size());
  open_nodes_.assign(open.begin() + query_->key_length, open.end());
  node_marks_.assign(marks.begin(), marks.end());
  for (const Cell element : open.first(query_->key_length)) node_marks_[element] = in_an_end;
  name_nodes();
  leaving_.clear();
  return settle_marks(from.outline[has_escaped_cell], node_marks_) && carry_records(from);
}

FrontierBuilder::Cells FrontierBuilder::open_keys(Frontier frontier) const {
  return frontier.outline.subspan(outline_header, frontier.outline[open_size_cell]);
}

/// Names the nodes after the unifier, live ones first, and begins the result with the open keys.
void FrontierBuilder::name_nodes() {
  constexpr Cell unnamed = std::numeric_limits<Cell>::max();
  names_.assign(unifier_.size(), unnamed);
  Cell next = 0;
  const auto name_of = [&](std::size_t node) {
    Cell& name = names_[unifier_.find(node)];
    if (name == unnamed) name = next++;
    return name;
  };
  outline_.resize(outline_header + open_nodes_.size());
  outline_[open_size_cell] = static_cast<Cell>(open_nodes_.size());
  for (std::size_t i = 0; i < open_nodes_.size(); ++i) {
    outline_[outline_header + i] = name_of(open_nodes_[i]);
  }
  live_count_ = next;
  for (std::size_t node = 0; node < names_.size(); ++node) names_[node] = name_of(node);
  marks_.assign(next, 0);
  records_.clear();
  fresh_.clear();
}

/// Moves the marks of the first nodes to their elements. False if x, y or z can no longer exist.
bool FrontierBuilder::settle_marks(Cell escaped, Cells marks) {
  for (std::size_t node = 0; node < marks.size(); ++node) marks_[names_[node]] |= marks[node];
  Cell possible = escaped;
  for (std::size_t element = 0; element < marks_.size(); ++element) {
    Cell& mark = marks_[element];
    if ((mark & in_an_end) != 0) {
      mark = in_an_end;
      continue;
    }
    possible |= mark;
    if (element >= live_count_) escaped |= mark;
  }
  outline_[has_escaped_cell] = escaped;
  const Cell relevant = escaped == all_central_keys ? 0 : static_cast<Cell>(~escaped);
  for (const Cell mark : Cells(marks_).first(live_count_)) outline_.push_back(mark & relevant);
  return possible == all_central_keys;
}

void FrontierBuilder::instantiate(const std::vector<VariableId>& atom, std::size_t first_node,
                                  std::vector<Cell>& fact) const {
  fact.resize(atom.size());
  for (std::size_t i = 0; i < atom.size(); ++i) fact[i] = names_[first_node + raw(atom[i])];
}

void FrontierBuilder::add_fresh(Kind kind, Cells fact) {
  const std::size_t start = fresh_.size();
  fresh_.insert(fresh_.end(), {static_cast<Cell>(kind), 0, 0});
  if (kind == Kind::key || kind == Kind::fact) {
    const Cells tuple = kind == Kind::key ? fact.first(query_->key_length) : fact;
    fresh_.insert(fresh_.end(), tuple.begin(), tuple.end());
    fresh_[start + 1] = static_cast<Cell>(tuple.size());
    return;
  }
  const bool as_a = kind == Kind::as_a;
  const std::vector<PositionPair>& repeats = as_a ? repeats_in_a_ : repeats_in_b_;
  for (const PositionPair& pair : shared_) fresh_.push_back(fact[as_a ? pair.first : pair.second]);
  for (const PositionPair& pair : repeats) {
    fresh_.insert(fresh_.end(), {fact[pair.first], fact[pair.second]});
  }
  fresh_[start + 1] = static_cast<Cell>(shared_.size());
  fresh_[start + 2] = static_cast<Cell>(2 * repeats.size());
}

void FrontierBuilder::add_fresh_roles(Cells fact) {
  if (extra_ == ExtraSolutions::allowed) return;
  add_fresh(Kind::as_a, fact);
  add_fresh(Kind::as_b, fact);
}

/// Renames the old records, sets them against the fresh ones, and keeps those that still matter.
bool FrontierBuilder::carry_records(Frontier from) {
  const Cells tip = open_keys(from).first(query_->key_length);
  for (Cells rest = from.records; !rest.empty();) {
    const Record old = take_record(rest);
    renamed_.assign(old.whole.begin(), old.whole.end());
    for (std::size_t i = record_header; i < renamed_.size(); ++i) renamed_[i] = names_[renamed_[i]];
    Cells renamed = renamed_;
    const Record record = take_record(renamed);

    if (old.kind == Kind::fact && std::ranges::equal(old.tuple.first(tip.size()), tip)) {
      // The block of the tip is complete now: it has just got its second fact, or is an end.
      if (!leaving_.empty() && !forbid_collision(record, {Kind::fact, leaving_})) return false;
      continue;
    }
    for (Cells others = fresh_; !others.empty();) {
      const Record other = take_record(others);
      if (record.opposes(other) && !forbid_collision(record, other)) return false;
    }
    if (!keep(record)) return false;
  }
  return true;
}

bool FrontierBuilder::keep_fresh() {
  for (Cells rest = fresh_; !rest.empty();) {
    if (!keep(take_record(rest))) return false;
  }
  return true;
}

/// Adds an equality to the record being put together. False if it can never hold.
bool FrontierBuilder::require(Cell left, Cell right) {
  if (left == right) return true;
  const auto [low, high] = std::minmax(left, right);
  if (high >= live_count_) return false;
  equalities_.push_back(std::uint32_t{low} << 16 | high);
  return true;
}

bool FrontierBuilder::require_all(Cells pairs) {
  for (std::size_t i = 0; i < pairs.size(); i += 2) {
    if (!require(pairs[i], pairs[i + 1])) return false;
  }
  return true;
}

/// False if the records collide. If later steps could make them, leaves a ban on that.
bool FrontierBuilder::forbid_collision(const Record& one, const Record& other) {
  equalities_.clear();
  for (std::size_t i = 0; i < one.tuple.size(); ++i) {
    if (!require(one.tuple[i], other.tuple[i])) return true;
  }
  if (!require_all(one.pairs) || !require_all(other.pairs)) return true;
  if (equalities_.empty()) return false;
  emit(Kind::ban, {});
  return true;
}

/// False for a ban that is broken. A record that can never collide again is dropped.
bool FrontierBuilder::keep(const Record& record) {
  const auto is_dead = [&](Cell element) { return element >= live_count_; };
  equalities_.clear();
  if (std::ranges::any_of(record.tuple, is_dead) || !require_all(record.pairs)) return true;
  if (record.kind == Kind::ban && equalities_.empty()) return false;
  emit(record.kind, record.tuple);
  return true;
}

void FrontierBuilder::emit(Kind kind, Cells tuple) {
  std::ranges::sort(equalities_);
  equalities_.erase(std::unique(equalities_.begin(), equalities_.end()), equalities_.end());
  const std::size_t start = records_.size();
  records_.resize(start + record_header + tuple.size() + 2 * equalities_.size());
  auto out = records_.begin() + start;
  *out++ = static_cast<Cell>(kind);
  *out++ = static_cast<Cell>(tuple.size());
  *out++ = static_cast<Cell>(2 * equalities_.size());
  out = std::ranges::copy(tuple, out).out;
  for (const std::uint32_t equality : equalities_) {
    *out++ = static_cast<Cell>(equality >> 16);
    *out++ = static_cast<Cell>(equality);
  }
  if (holds_record(Cells(records_).first(start), Cells(records_).subspan(start))) {
    records_.resize(start);
  }
}

}  // namespace certus
