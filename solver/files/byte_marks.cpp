#include "solver/files/byte_marks.hpp"

#include <span>

#include "solver/base/wide_instructions.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace certus {
namespace {

constexpr std::size_t marks_per_word = 32;

void mark_members_portably(const char* text, const AsciiSet& set, std::span<std::uint32_t> words) {
  for (std::uint32_t& word : words) {
    word = 0;
    for (std::size_t i = 0; i < marks_per_word; ++i)
      word |= std::uint32_t{set.contains(*text++)} << i;
  }
}

#ifdef __x86_64__
__attribute__((target("avx2"))) void mark_members_with_avx2(const char* text, const AsciiSet& set,
                                                            std::span<std::uint32_t> words) {
  const __m256i rows = _mm256_broadcastsi128_si256(
      _mm_loadu_si128(reinterpret_cast<const __m128i*>(set.rows().data())));
  const __m256i bit_of_half = _mm256_set1_epi64x(static_cast<long long>(0x8040201008040201));
  for (std::uint32_t& word : words) {
    const __m256i bytes = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(text));
    const __m256i high_half = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), _mm256_set1_epi8(15));
    const __m256i bit = _mm256_shuffle_epi8(bit_of_half, high_half);
    // The shuffle gives an empty row for a byte outside ASCII.
    const __m256i hit = _mm256_and_si256(_mm256_shuffle_epi8(rows, bytes), bit);
    word = _mm256_movemask_epi8(_mm256_cmpeq_epi8(hit, bit));
    text += marks_per_word;
  }
}
#endif

void mark_members(const char* text, const AsciiSet& set, std::span<std::uint32_t> words,
                  [[maybe_unused]] Instructions instructions) {
#ifdef __x86_64__
  if (instructions == Instructions::best && has_wide_instructions()) {
    return mark_members_with_avx2(text, set, words);
  }
#endif
  mark_members_portably(text, set, words);
}

}  // namespace

ByteMarks::ByteMarks(std::string_view text, const AsciiSet& set, Marked marked,
                     Instructions instructions) {
  constexpr std::size_t words_read_ahead = 2;
  const std::size_t count = text.size() / marks_per_word + 1;
  bits_ = std::make_unique<std::uint32_t[]>(count + words_read_ahead);
  const std::span words(bits_.get(), count);
  mark_members(text.data(), set, words, instructions);
  if (marked == Marked::others) {
    for (std::uint32_t& word : words) word = ~word;
  }
  words.back() |= std::uint32_t{1} << text.size() % marks_per_word;
}

}  // namespace certus
