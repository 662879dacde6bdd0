#include "verifier/campaign/judging/reference_cert.hpp"

#include <algorithm>
#include <array>

namespace certus {
namespace {

/// One bit for each k-tuple of facts: set while its set of facts is not in Delta_k. A tuple with
/// repeats stands for a smaller set. Two facts of one block start out as members, which lets no
/// true k-set in.
template <std::size_t k>
class OutsideDelta {
  using Word = std::uint64_t;
  using Tuple = std::array<std::size_t, k>;
  static constexpr std::size_t word_bits = 64;

 public:
  explicit OutsideDelta(const SolutionGraph& graph)
      : size_(graph.blocks.fact_count()),
        words_((size_ + word_bits - 1) / word_bits),
        bits_((k == 2 ? size_ : size_ * size_) * words_),
        last_of_block_(words_) {
    const Blocks& blocks = graph.blocks;
    std::vector<Word> usable(words_);
    for (const FactId fact : blocks.facts()) {
      if (!std::ranges::binary_search(graph.neighbours[fact], fact)) set(usable.data(), raw(fact));
    }
    for (const BlockId block : blocks.ids()) {
      set(last_of_block_.data(), raw(blocks.facts(block).back()));
    }
    std::vector<Word> pairs(size_ * words_);
    for (const FactId fact : blocks.facts()) {
      if (!test(usable.data(), raw(fact))) continue;
      Word* const partners = &pairs[raw(fact) * words_];
      std::ranges::copy(usable, partners);
      for (const FactId other : graph.neighbours[fact]) clear(partners, raw(other));
      for (const FactId other : blocks.facts(blocks.block_of(fact))) clear(partners, raw(other));
      set(partners, raw(fact));
    }
    start_from(std::move(pairs));
    if constexpr (k == 3) {
      for (const auto& [a, b, c] : graph.triples) enter({raw(a), raw(b), raw(c)});
    }
  }

  bool derives_empty_set() {
    while (sweep()) {
    }
    // Delta_k is closed upwards, so it holds the empty set just when it holds every set.
    return size_ > 0 && std::ranges::all_of(bits_, [](Word word) { return word == 0; });
  }

 private:
  static Word bit(std::size_t fact) { return Word{1} << (fact % word_bits); }
  static bool test(const Word* facts, std::size_t fact) {
    return (facts[fact / word_bits] & bit(fact)) != 0;
  }
  static void set(Word* facts, std::size_t fact) { facts[fact / word_bits] |= bit(fact); }
  static void clear(Word* facts, std::size_t fact) { facts[fact / word_bits] &= ~bit(fact); }

  void start_from(std::vector<Word> pairs) {
    if constexpr (k == 2) {
      bits_ = std::move(pairs);
    } else {
      for (std::size_t a = 0; a < size_; ++a) {
        for (std::size_t b = 0; b < size_; ++b) {
          if (!test(&pairs[a * words_], b)) continue;
          for (std::size_t i = 0; i < words_; ++i) {
            bits_[(a * size_ + b) * words_ + i] = pairs[a * words_ + i] & pairs[b * words_ + i];
          }
        }
      }
    }
  }

  /// The facts that may take the place of `tuple[left_out]`.
  Word* row(const Tuple& tuple, std::size_t left_out) {
    std::size_t index = 0;
    for (std::size_t i = 0; i < k; ++i) index = i == left_out ? index : index * size_ + tuple[i];
    return &bits_[index * words_];
  }

  /// Whether each block has a fact that forms no member with any part of the tuple.
  bool extends_to_every_block(const Tuple& tuple) {
    std::array<const Word*, k> rows{};
    for (std::size_t i = 0; i < k; ++i) rows[i] = row(tuple, i);
    Word carry = 0;
    for (std::size_t i = 0; i < words_; ++i) {
      Word allowed = ~Word{0};
      for (const Word* facts : rows) allowed &= facts[i];
      // Adding ones to the other bits of a block carries any that is set into its last bit.
      const Word inner = ~last_of_block_[i];
      const Word partial = (allowed & inner) + inner;
      const Word sum = partial + carry;
      carry = partial < inner || sum < partial ? 1 : 0;
      if ((~(sum | allowed) & last_of_block_[i]) != 0) return false;
    }
    return true;
  }

  /// Makes the set of a sorted tuple a member.
  void enter(Tuple order) {
    do {
      clear(row(order, k - 1), order[k - 1]);
    } while (std::ranges::next_permutation(order).found);
  }

  bool sweep() {
    bool changed = false;
    for (Tuple tuple{}; tuple[0] < size_; advance(tuple)) {
      if (!test(row(tuple, k - 1), tuple[k - 1]) || extends_to_every_block(tuple)) continue;
      changed = true;
      enter(tuple);
    }
    return changed;
  }

  /// To the next sorted tuple.
  void advance(Tuple& tuple) const {
    std::size_t i = k - 1;
    while (i > 0 && tuple[i] + 1 == size_) --i;
    const std::size_t next = tuple[i] + 1;
    for (; i < k; ++i) tuple[i] = next;
  }

  std::size_t size_;
  std::size_t words_;
  std::vector<Word> bits_;
  std::vector<Word> last_of_block_;
};

}  // namespace

bool cert_by_definition(const SolutionGraph& graph, std::size_t k) {
  return k == 2 ? OutsideDelta<2>(graph).derives_empty_set()
                : OutsideDelta<3>(graph).derives_empty_set();
}

std::optional<bool> ReferenceCert::accepts(const std::optional<SolutionGraph>& core,
                                           std::size_t k) {
  constexpr std::size_t most_remembered = 4096;
  if (!core) return true;
  const std::size_t facts = core->blocks.fact_count();
  if (facts > (k == 2 ? 2048 : 320)) return std::nullopt;
  if (k == 2 || facts <= 64) return cert_by_definition(*core, k);

  std::vector<std::uint32_t> key;
  for (const FactId fact : core->blocks.facts()) {
    key.push_back(raw(core->blocks.block_of(fact)));
    key.push_back(static_cast<std::uint32_t>(core->neighbours[fact].size()));
    for (const FactId other : core->neighbours[fact]) key.push_back(raw(other));
  }
  key.push_back(raw(no_id<BlockId>));
  for (const FactTriple& triple : core->triples) {
    for (const FactId fact : triple) key.push_back(raw(fact));
  }
  std::unique_lock lock(mutex_);
  if (const auto found = known_.find(key); found != known_.end()) return found->second;
  lock.unlock();
  const bool accepted = cert_by_definition(*core, k);
  lock.lock();
  if (known_.size() < most_remembered) known_.emplace(std::move(key), accepted);
  return accepted;
}

}  // namespace certus
