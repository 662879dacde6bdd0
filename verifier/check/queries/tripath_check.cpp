// Follows the paper's section on 2way-determined queries clause by clause. It shares no code with
// the search, and takes nothing on trust but the names that the certificate gives to the parts.

#include "verifier/check/queries/tripath_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <set>
#include <vector>

namespace certus {
namespace {

class TripathChecker {
 public:
  TripathChecker(CertificateReader& reader, const Query& query) : reader_(reader), query_(query) {}

  QueryClaim check() {
    check_query();
    read_shape();
    read_elements();
    read_blocks();
    check_tree();
    check_conditions();
    return {shape_ + "-tripath",
            fmt::format("The query admits a nice {}-tripath of {} blocks, so {}.", shape_,
                        blocks_.size(),
                        shape_ == "fork" ? "its certainty is coNP-complete"
                                         : "no Cert_k computes its certainty")};
  }

 private:
  /// Bounds the time of the pairwise tests.
  static constexpr std::int64_t max_blocks = 10'000;

  using Tuple = std::vector<std::string>;
  using Elements = std::set<std::string>;
  using Fault = std::optional<std::string>;

  struct Block {
    std::optional<std::size_t> parent;
    std::optional<Tuple> a;
    std::optional<Tuple> b;
    std::vector<std::size_t> children;
  };

  /// a(B) or b(B).
  struct Place {
    std::size_t block = 0;
    char side = 'a';
    bool operator==(const Place&) const = default;
    [[nodiscard]] std::string name() const { return fmt::format("{}({})", side, block + 1); }
  };

  void require(bool condition, const std::string& cause) const {
    if (!condition) reader_.refuse(cause);
  }

  void check_query() {
    require(!query_.question && !query_.as_union, "tripaths are defined for plain atoms");
    require(query_.is_boolean() && query_.atoms.size() == 2 && query_.relations.size() == 1,
            "tripaths are defined for Boolean queries of two atoms over one relation");
    arity_ = query_.relations.front().arity;
    key_length_ = query_.relations.front().key_length;
    std::array<Tuple, 2> atoms;
    for (std::size_t i = 0; i < 2; ++i) {
      for (const Term& term : query_.atoms[i].terms) {
        const auto* variable = std::get_if<VariableId>(&term);
        require(variable != nullptr, "tripaths are defined for queries without constants");
        atoms[i].push_back(std::to_string(raw(*variable)));
      }
    }
    for (std::size_t i = 0; i < 2; ++i) {
      const Tuple& other = atoms[1 - i];
      require(!is_subset(key(atoms[i]), key(other)) &&
                  is_subset(key(atoms[i]), {other.begin(), other.end()}),
              "the query is not 2way-determined");
    }
  }

  Tuple read_tuple(std::string_view keyword, std::size_t size) {
    reader_.expect(keyword);
    require(reader_.words().size() == size,
            fmt::format("'{}' takes {} words, not {}", keyword, size, reader_.words().size()));
    Tuple tuple;
    for (const CertificateReader::Word& word : reader_.words()) {
      require(!word.is_null, "NULL is not an element");
      tuple.emplace_back(word.text);
    }
    return tuple;
  }

  Tuple take_tuple(std::string_view keyword, std::size_t size) {
    Tuple tuple = read_tuple(keyword, size);
    reader_.advance();
    return tuple;
  }

  void read_shape() {
    shape_ = read_tuple("shape", 1).front();
    require(shape_ == "fork" || shape_ == "triangle", "the shape must be 'fork' or 'triangle'");
    reader_.advance();
  }

  void read_elements() {
    xyz_ = take_tuple("centre-elements", 3);
    uvw_ = take_tuple("end-elements", 3);
  }

  /// Each block names an earlier one as its parent, so the blocks form a tree with root 1.
  void read_blocks() {
    do {
      const auto earlier = static_cast<std::int64_t>(blocks_.size());
      require(earlier < max_blocks, fmt::format("there are more than {} blocks", max_blocks));
      read_tuple("block", earlier == 0 ? 1 : 2);
      require(reader_.number(0, 1, max_blocks) == earlier + 1,
              fmt::format("expected block {}", earlier + 1));
      Block block;
      if (earlier > 0) {
        block.parent = reader_.number(1, 1, earlier) - 1;
        blocks_[*block.parent].children.push_back(blocks_.size());
      }
      reader_.advance();
      if (reader_.at("a")) block.a = take_tuple("a", arity_);
      if (reader_.at("b")) block.b = take_tuple("b", arity_);
      blocks_.push_back(std::move(block));
    } while (!reader_.at("end"));
  }

  /// With exactly two leaves, exactly one block has two children. Its first child holds d.
  void check_tree() {
    const auto leaves =
        std::ranges::count_if(blocks_, [](const Block& block) { return block.children.empty(); });
    require(leaves == 2, fmt::format("the tree must have two leaves, not {}", leaves));
    for (std::size_t i = 0; i < blocks_.size(); ++i) {
      const Block& block = blocks_[i];
      require(block.a.has_value() == !block.children.empty(),
              fmt::format("block {} must have a fact a exactly if it is not a leaf", i + 1));
      require(block.b.has_value() == block.parent.has_value(),
              fmt::format("block {} must have a fact b exactly if it is not the root", i + 1));
      if (block.a) places_.push_back({i, 'a'});
      if (block.b) places_.push_back({i, 'b'});
      if (block.children.size() == 2) {
        centre_ = {Place{block.children[0], 'b'}, Place{i, 'a'}, Place{block.children[1], 'b'}};
      }
    }
    const auto leaf_below = [&](std::size_t block) {
      while (!blocks_[block].children.empty()) block = blocks_[block].children.front();
      return Place{block, 'b'};
    };
    ends_ = {Place{0, 'a'}, leaf_below(centre_[0].block), leaf_below(centre_[2].block)};
  }

  /// Names every condition that is broken, each with its first violation.
  void check_conditions() const {
    std::string causes;
    for (const Fault& fault :
         {false_block(), repeated_key(), missing_solution(), wrong_centre(), end_with_g(),
          not_variable_nice(), extra_solution(), unmarked_key(), shared_end_element()}) {
      if (fault) causes += (causes.empty() ? "" : "; ") + *fault;
    }
    require(causes.empty(), causes);
  }

  [[nodiscard]] Fault false_block() const {
    for (std::size_t i = 0; i < blocks_.size(); ++i) {
      const Block& block = blocks_[i];
      if (!block.a || !block.b) continue;
      if (*block.a == *block.b) return fmt::format("the facts of block {} are the same", i + 1);
      if (key_tuple(*block.a) != key_tuple(*block.b)) {
        return fmt::format("the facts of block {} are not key-equal", i + 1);
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] Fault repeated_key() const {
    std::map<Tuple, std::size_t> block_by_key;
    for (const Place place : places_) {
      const std::size_t first =
          block_by_key.emplace(key_tuple(fact(place)), place.block).first->second;
      if (first != place.block) {
        return fmt::format("blocks {} and {} have the same key", first + 1, place.block + 1);
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] Fault missing_solution() const {
    for (std::size_t i = 1; i < blocks_.size(); ++i) {
      const Place above{*blocks_[i].parent, 'a'};
      const Place below{i, 'b'};
      if (!is_solution(above, below) && !is_solution(below, above)) {
        return fmt::format("{} and {} do not form a solution", above.name(), below.name());
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] Fault wrong_centre() const {
    if (!is_solution(centre_[0], centre_[1]) || !is_solution(centre_[1], centre_[2])) {
      return fmt::format("the centre d = {}, e = {}, f = {} lacks q(de) or q(ef)",
                         centre_[0].name(), centre_[1].name(), centre_[2].name());
    }
    const std::string found = is_solution(centre_[2], centre_[0]) ? "triangle" : "fork";
    if (found != shape_) return fmt::format("the centre is a {}, not a {}", found, shape_);
    return std::nullopt;
  }

  [[nodiscard]] Elements g_of_e() const {
    Elements d = key(fact(centre_[0]));
    Elements e = key(fact(centre_[1]));
    Elements f = key(fact(centre_[2]));
    if (is_subset(d, e) && !is_subset(f, e)) return d;
    if (!is_subset(d, e) && is_subset(f, e)) return f;
    if (is_subset(d, f) && is_subset(f, e)) return d;
    if (is_subset(f, d) && is_subset(d, e)) return f;
    return e;
  }

  [[nodiscard]] Fault end_with_g() const {
    for (const Place end : ends_) {
      if (is_subset(g_of_e(), key(fact(end)))) {
        return fmt::format("g(e) lies within the key of the end {}", end.name());
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] Fault not_variable_nice() const {
    for (std::size_t i = 0; i < 3; ++i) {
      if (!key(fact(centre_[i])).contains(xyz_[i])) {
        return fmt::format("not variable-nice: {} is not in the key of {}", "xyz"[i], "def"[i]);
      }
      for (const Place end : ends_) {
        if (key(fact(end)).contains(xyz_[i])) {
          return fmt::format("not variable-nice: {} is in the key of the end {}", "xyz"[i],
                             end.name());
        }
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] Fault extra_solution() const {
    std::set<std::set<Tuple>> allowed{std::set<Tuple>{fact(centre_[2]), fact(centre_[0])}};
    for (const Block& block : blocks_) {
      if (block.parent) allowed.insert(std::set<Tuple>{*blocks_[*block.parent].a, *block.b});
    }
    for (const Place s : places_) {
      for (const Place t : places_) {
        if (is_solution(s, t) && !allowed.contains({fact(s), fact(t)})) {
          return fmt::format("not solution-nice: {} and {} form an extra solution", s.name(),
                             t.name());
        }
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] Fault unmarked_key() const {
    for (const Place place : places_) {
      if (std::ranges::count(ends_, place) > 0) continue;
      const Elements elements = key(fact(place));
      if (std::ranges::none_of(xyz_, [&](const std::string& x) { return elements.contains(x); })) {
        return fmt::format("not nice: the key of {} has none of x, y and z", place.name());
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] Fault shared_end_element() const {
    for (std::size_t i = 0; i < 3; ++i) {
      for (const Place place : places_) {
        const bool is_own = place == ends_[i];
        if (key(fact(place)).contains(uvw_[i]) != is_own) {
          return fmt::format("not nice: {} is {} in the key of {}", "uvw"[i],
                             is_own ? "not" : "also", place.name());
        }
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] const Tuple& fact(Place place) const {
    return place.side == 'a' ? *blocks_[place.block].a : *blocks_[place.block].b;
  }
  [[nodiscard]] Tuple key_tuple(const Tuple& tuple) const {
    return {tuple.begin(), tuple.begin() + key_length_};
  }
  [[nodiscard]] Elements key(const Tuple& tuple) const {
    return {tuple.begin(), tuple.begin() + key_length_};
  }
  static bool is_subset(const Elements& part, const Elements& whole) {
    return std::ranges::includes(whole, part);
  }

  /// q(st): some valuation takes A to s and B to t.
  [[nodiscard]] bool is_solution(Place s, Place t) const {
    IdVector<VariableId, const std::string*> valuation(query_.variables.size());
    const auto matches = [&](const Atom& atom, const Tuple& tuple) {
      for (std::size_t i = 0; i < arity_; ++i) {
        const std::string*& value = valuation[std::get<VariableId>(atom.terms[i])];
        if (value != nullptr && *value != tuple[i]) return false;
        value = &tuple[i];
      }
      return true;
    };
    return matches(query_.atoms[0], fact(s)) && matches(query_.atoms[1], fact(t));
  }

  CertificateReader& reader_;
  const Query& query_;
  std::size_t arity_ = 0;
  std::size_t key_length_ = 0;
  std::string shape_;
  Tuple xyz_;
  Tuple uvw_;
  std::vector<Block> blocks_;
  std::vector<Place> places_;
  /// d, e, f.
  std::array<Place, 3> centre_;
  /// u0, u1, u2.
  std::array<Place, 3> ends_;
};

}  // namespace

QueryClaim check_tripath(CertificateReader& reader, const Query& query) {
  return TripathChecker(reader, query).check();
}

}  // namespace certus
