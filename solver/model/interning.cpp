// One shared hash table would miss the cache on every cell. Instead each partition is matched in a
// table of its own, which tells every cell the number of the first cell with its text. An element's
// id is then the rank of that first cell among all first cells.

#include "solver/model/interning.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "solver/base/parallel.hpp"
#include "solver/base/ranked_bits.hpp"
#include "solver/base/wide_instructions.hpp"

namespace certus {
namespace {

/// In `CellBatch::places`, marks a cell whose word has been replaced by its first cell's number.
constexpr std::uint32_t repeat_bit = std::uint32_t{1} << 31;

/// The first cell of each word of one partition.
class FirstCellTable {
 public:
  /// Partitions are alike, so the table keeps its size.
  void clear() {
    if (used_ > 0) std::ranges::fill(slots_, Slot{});
    used_ = 0;
  }

  /// Matches the entries [first, end) of a batch whose cells are numbered from `base`.
  void match(CellBatch& batch, std::size_t first, std::size_t end, std::uint32_t base) {
    while (first < end) {
      if (3 * used_ >= slots_.size()) grow();
      const std::size_t stop = std::min(end, first + std::min(slots_.size() / 4, longest_step));
      match_without_growing(batch, first, stop, base);
      first = stop;
    }
  }

 private:
  static constexpr std::size_t longest_step = 256;
  static constexpr std::size_t prefetched_table_bytes = std::size_t{256} << 10;

  struct Slot {
    TextWord word = 0;
    /// Cells are numbered from 1; 0 marks an empty slot.
    std::uint64_t cell = 0;
  };

  static Slot& find(Slot* slots, int bits, TextWord word) {
    const std::size_t mask = (std::size_t{1} << bits) - 1;
    std::size_t i = hash_word(word) >> (64 - bits);
    // One test for "empty or equal", since which of the two it is cannot be predicted.
    while (std::min(slots[i].cell, slots[i].word ^ word) != 0) i = (i + 1) & mask;
    return slots[i];
  }

  void match_without_growing(CellBatch& batch, std::size_t first, std::size_t end,
                             std::uint32_t base) {
    TextWord* const words = batch.words.get();
    std::uint32_t* const places = batch.places.get();
    Slot* const slots = slots_.data();
    const int bits = std::countr_zero(slots_.size());
    if (slots_.size() * sizeof(Slot) > prefetched_table_bytes) {
      for (std::size_t entry = first; entry < end; ++entry) {
        __builtin_prefetch(slots + (hash_word(words[entry]) >> (64 - bits)));
      }
    }
    std::size_t repeats = 0;
    for (std::size_t entry = first; entry < end; ++entry) {
      const TextWord word = words[entry];
      const std::uint32_t place = places[entry];
      Slot& slot = find(slots, bits, word);
      const std::uint64_t known = slot.cell;
      const std::uint64_t if_repeat = known != 0 ? ~std::uint64_t{0} : 0;
      slot = {word, known | ((base + place) & ~if_repeat)};
      words[entry] = (word & ~if_repeat) | known;
      places[entry] = place | (repeat_bit & static_cast<std::uint32_t>(if_repeat));
      repeats -= if_repeat;
    }
    used_ += end - first - repeats;
  }

  void grow() {
    std::vector<Slot> larger(std::max<std::size_t>(2 * slots_.size(), 16));
    for (const Slot& slot : slots_) {
      if (slot.cell != 0) find(larger.data(), std::countr_zero(larger.size()), slot.word) = slot;
    }
    slots_ = std::move(larger);
  }

  std::vector<Slot> slots_;
  std::size_t used_ = 0;
};

class Interner {
 public:
  Interner(std::vector<CellBatch> batches, std::size_t relation_count, const Budget& budget)
      : batches_(std::move(batches)), rows_(relation_count), budget_(budget) {
    CellCollector first(no_id<RelationId>);
    first.add_null();
    batches_.insert(batches_.begin(), first.take_batch());
    IdVector<RelationId, std::size_t> cell_counts(relation_count);
    // A batch starts on a multiple of the ranks' width, so no two threads write one mask.
    constexpr std::size_t width = RankedBits::word_width;
    std::size_t base = width;
    for (const CellBatch& batch : batches_) {
      Share& share = shares_.emplace_back(Share{.base = static_cast<std::uint32_t>(base)});
      base += (batch.cell_count + width - 1) / width * width;
      if (base >> 32 != 0) throw LimitReached("the data has more than 2^32 cells");
      if (batch.relation == no_id<RelationId>) continue;
      share.offset = cell_counts[batch.relation];
      cell_counts[batch.relation] += batch.cell_count;
      rows_[batch.relation].count += batch.row_count;
    }
    constexpr std::size_t fewest_cells_for_threads = 20'000;
    threaded_ = base >= fewest_cells_for_threads;
    first_cells_ = RankedBits(base);
    for_each(relation_count, [&](std::size_t i) {
      rows_[to_id<RelationId>(i)].cells.resize(cell_counts[to_id<RelationId>(i)]);
    });
  }

  InternedRows run() && {
    const std::size_t tasks = threaded_ ? 16 : 1;
    const std::size_t step = CellBatch::partition_count / tasks;
    for_each(tasks, [&](std::size_t task) { match_partitions(task * step, (task + 1) * step); });
    for_each(batches_.size(), [&](std::size_t i) { mark_first_cells(batches_[i], shares_[i]); });
    texts_.words.resize(first_cells_.count_marks());
    texts_.pages.resize(batches_.size());
    for_each(batches_.size() - 1, [&](std::size_t i) { assign_ids(i + 1); });
    auto dictionary = std::make_shared<Dictionary>(std::move(texts_));
    for_each(batches_.size() - 1, [&](std::size_t i) { find_collisions(i + 1, *dictionary); });
    for (std::size_t i = 1; i < batches_.size(); ++i) {
      for (const auto& [place, text] : shares_[i].collisions) {
        cells_of(i)[place] = dictionary->intern(text);
      }
    }
    return {std::move(dictionary), std::move(rows_)};
  }

 private:
  /// A batch's part in the whole.
  struct Share {
    /// The number of its first cell.
    std::uint32_t base = 0;
    /// Where its cells go in their relation.
    std::size_t offset = 0;
    /// Long texts that have the hash of an earlier, different one, by place.
    std::vector<std::pair<std::uint32_t, std::string>> collisions;
  };

  template <class Task>
  void for_each(std::size_t count, const Task& task) const {
    parallel_for_if(threaded_, count, [&](std::size_t i) {
      budget_.check();
      run_with_best_instructions([&] { task(i); });
    });
  }

  ElementId* cells_of(std::size_t batch) {
    return rows_[batches_[batch].relation].cells.data() + shares_[batch].offset;
  }

  void match_partitions(std::size_t first, std::size_t end) {
    FirstCellTable table;
    for (std::size_t partition = first; partition < end; ++partition) {
      table.clear();
      for (std::size_t i = 0; i < batches_.size(); ++i) {
        if (i + 6 < batches_.size()) __builtin_prefetch(&batches_[i + 6].starts[partition]);
        if (i + 2 < batches_.size()) prefetch_partition(batches_[i + 2], partition);
        CellBatch& batch = batches_[i];
        table.match(batch, batch.starts[partition], batch.starts[partition + 1], shares_[i].base);
      }
    }
  }

  [[gnu::always_inline]] static void prefetch_partition(const CellBatch& batch,
                                                        std::size_t partition) {
    const std::size_t first = batch.starts[partition];
    const std::size_t end = std::min<std::size_t>(batch.starts[partition + 1], first + 256);
    for (std::size_t entry = first; entry < end; entry += 8) {
      __builtin_prefetch(&batch.words[entry]);
      __builtin_prefetch(&batch.places[entry]);
    }
  }

  void mark_first_cells(const CellBatch& batch, const Share& share) {
    for (const std::uint32_t marked : std::span(batch.places.get(), batch.cell_count)) {
      first_cells_.mark_if(marked < repeat_bit, share.base + (marked & ~repeat_bit));
    }
  }

  void assign_ids(std::size_t index) {
    CellBatch& batch = batches_[index];
    const std::uint32_t base = shares_[index].base;
    ElementId* const cells = cells_of(index);
    TextWord* const words = texts_.words.data();
    TextWord discarded = 0;
    for (std::size_t entry = 0; entry < batch.cell_count; ++entry) {
      const TextWord word = batch.words[entry];
      const std::uint32_t place = batch.places[entry] & ~repeat_bit;
      // Selected by index, because a branch could not be predicted.
      const std::uint32_t is_repeat = batch.places[entry] / repeat_bit;
      const std::uint32_t first =
          std::array{base + place, static_cast<std::uint32_t>(word)}[is_repeat];
      const std::uint32_t element = first_cells_.rank(first);
      cells[place] = ElementId{element};
      *std::array{words + element, &discarded}[is_repeat] = word;
    }
    batch.words.reset();
    batch.places.reset();
    make_page(index);
  }

  /// Stores the texts that do not pack and first occur in this batch.
  void make_page(std::size_t index) {
    const CellBatch& batch = batches_[index];
    const std::uint32_t base = shares_[index].base;
    const ElementId* const cells = cells_of(index);
    TextWord* const words = texts_.words.data();
    const auto elements_before = [&](std::size_t other) -> std::size_t {
      return other < shares_.size() ? first_cells_.rank(shares_[other].base) : texts_.words.size();
    };
    std::string page;
    page.reserve(batch.long_texts.size());
    for (TextWord& word :
         std::span(words + elements_before(index), words + elements_before(index + 1))) {
      if (!is_dense(word)) continue;
      const TextWord dense = std::exchange(word, Dictionary::long_text_address(index, page.size()));
      append_dense(page, dense);
    }
    const char* next = batch.long_texts.data();
    for (const std::uint32_t place : batch.long_places) {
      const char* const counted = next;
      take_counted(next);
      if (!first_cells_.is_marked(base + place)) continue;
      words[raw(cells[place])] = Dictionary::long_text_address(index, page.size());
      page.append(counted, next - counted);
    }
    // A copy has no spare capacity.
    texts_.pages[index] = page;
  }

  /// Long texts were matched by their hashes alone.
  void find_collisions(std::size_t index, const Dictionary& dictionary) {
    constexpr std::size_t ahead = 16;
    const std::vector<std::uint32_t>& places = batches_[index].long_places;
    const ElementId* const cells = cells_of(index);
    const char* next = batches_[index].long_texts.data();
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (i + 2 * ahead < places.size()) {
        dictionary.prefetch_word(cells[places[i + 2 * ahead]]);
        dictionary.prefetch_text(cells[places[i + ahead]]);
      }
      const std::string_view text = take_counted(next);
      if (!first_cells_.is_marked(shares_[index].base + places[i]) &&
          dictionary.text(cells[places[i]]) != text) {
        shares_[index].collisions.emplace_back(places[i], text);
      }
    }
  }

  /// The first holds only a null, which so gets id 0.
  std::vector<CellBatch> batches_;
  std::vector<Share> shares_;
  RankedBits first_cells_;
  IdVector<RelationId, Rows> rows_;
  Dictionary::Texts texts_;
  const Budget& budget_;
  bool threaded_ = false;
};

}  // namespace

InternedRows intern_batches(std::vector<CellBatch> batches, std::size_t relation_count,
                            const Budget& budget) {
  return Interner(std::move(batches), relation_count, budget).run();
}

}  // namespace certus
