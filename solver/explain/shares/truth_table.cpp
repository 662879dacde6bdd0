// Repair r keeps in each block the fact that its digit of r names, in a mixed radix with the first
// block lowest. Each node has a bit for each repair, so a rule costs one AND for 64 repairs.

#include "solver/explain/shares/truth_table.hpp"

#include <cstdint>

namespace certus {
namespace {

/// A row of bits for each node, and a last one for the query.
class RepairBits {
 public:
  RepairBits(std::size_t node_count, std::size_t repairs)
      : node_count_(node_count), words_((repairs + 63) / 64), bits_((node_count + 1) * words_) {}

  void set(NodeId node, std::size_t repair) {
    bits_[start(node) + repair / 64] |= std::uint64_t{1} << repair % 64;
  }

  void apply(const Rule& rule) {
    const auto word = [&](NodeId node, std::size_t i) {
      return node == no_node ? UINT64_MAX : bits_[start(node) + i];
    };
    for (std::size_t i = 0; i < words_; ++i) {
      bits_[start(rule.head) + i] |= word(rule.first, i) & word(rule.second, i);
    }
  }

  [[nodiscard]] bool query_held(std::size_t repair) const {
    return (bits_[start(query_holds) + repair / 64] >> repair % 64 & 1) != 0;
  }

  /// Whether two repairs that differ only in the digit of this stride and radix disagree.
  [[nodiscard]] bool digit_matters(std::size_t stride, std::size_t radix,
                                   std::size_t repairs) const {
    for (std::size_t high = 0; high < repairs; high += stride * radix) {
      for (std::size_t repair = high + stride; repair < high + stride * radix; ++repair) {
        if (query_held(repair) != query_held(repair - stride)) return true;
      }
    }
    return false;
  }

 private:
  [[nodiscard]] std::size_t start(NodeId node) const {
    return (node == query_holds ? node_count_ : raw(node)) * words_;
  }

  std::size_t node_count_;
  std::size_t words_;
  std::vector<std::uint64_t> bits_;
};

}  // namespace

std::optional<TruthTable> tabulate(const Conflicts& conflicts, const Chances& chances,
                                   std::size_t most_repairs) {
  const Blocks& blocks = *conflicts.blocks;
  std::size_t repairs = 1;
  for (const BlockId block : blocks.ids()) {
    repairs *= blocks.facts(block).size();
    if (repairs > most_repairs) return std::nullopt;
  }
  RepairBits bits(conflicts.node_count, repairs);
  std::vector<double> repair_chances(repairs, 1.0);
  std::size_t stride = 1;
  for (const BlockId block : blocks.ids()) {
    for (std::size_t repair = 0; repair < repairs;) {
      for (const FactId fact : blocks.facts(block)) {
        for (const std::size_t end = repair + stride; repair < end; ++repair) {
          bits.set(node_of(fact), repair);
          repair_chances[repair] *= chances[fact];
        }
      }
    }
    stride *= blocks.facts(block).size();
  }
  for (const Rule& rule : conflicts.rules) bits.apply(rule);

  TruthTable table;
  for (std::size_t repair = 0; repair < repairs; ++repair) {
    if (bits.query_held(repair)) table.share += repair_chances[repair];
  }
  stride = 1;
  for (const BlockId block : blocks.ids()) {
    const std::size_t radix = blocks.facts(block).size();
    if (bits.digit_matters(stride, radix, repairs)) table.deciding_blocks.push_back(block);
    stride *= radix;
  }
  return table;
}

}  // namespace certus
