#include "solver/model/blocks.hpp"

#include <algorithm>
#include <numeric>

#include "solver/base/parallel.hpp"

namespace certus {

Blocks::Blocks(std::span<const std::vector<std::uint32_t>> sizes) {
  struct Stretch {
    std::span<const std::uint32_t> sizes;
    std::size_t first_block = 0;
    std::uint32_t first_fact = 0;
  };
  constexpr std::size_t stretch_blocks = 1 << 16;
  std::vector<Stretch> stretches;
  Stretch end;
  for (std::span<const std::uint32_t> rest : sizes) {
    for (; !rest.empty(); rest = rest.subspan(end.sizes.size())) {
      end.sizes = rest.first(std::min(rest.size(), stretch_blocks));
      stretches.push_back(end);
      end.first_block += end.sizes.size();
      end.first_fact = std::accumulate(end.sizes.begin(), end.sizes.end(), end.first_fact);
    }
  }
  const bool is_large = end.first_block > stretch_blocks;
  parallel_for_if(is_large, 2, [&](std::size_t array) {
    array == 0 ? starts_.resize(end.first_block + 1) : block_of_.resize(end.first_fact);
  });
  parallel_for_if(is_large, stretches.size(), [&](std::size_t i) {
    std::size_t block = stretches[i].first_block;
    std::uint32_t fact = stretches[i].first_fact;
    std::uint32_t* const ends = starts_.data() + 1;
    BlockId* const block_of = block_of_.data();
    for (const std::uint32_t size : stretches[i].sizes) {
      block_of[fact] = to_id<BlockId>(block);
      if (size > 1) std::fill_n(block_of + fact, size, to_id<BlockId>(block));
      ends[block++] = fact += size;
    }
  });
}

}  // namespace certus
