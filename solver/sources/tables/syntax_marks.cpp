#include "solver/sources/tables/syntax_marks.hpp"

#include <array>
#include <span>

#include "solver/base/wide_instructions.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace certus {
namespace {

bool mark_syntax_portably(const char* text, Dialect dialect, std::span<SyntaxMarks> blocks) {
  bool is_ascii_text = true;
  for (SyntaxMarks& block : blocks) {
    block = {};
    for (std::size_t i = 0; i < SyntaxMarks::width; ++i) {
      const char byte = *text++;
      const auto bit_if = [i](bool condition) { return std::uint64_t{condition} << i; };
      block.separators |= bit_if(byte == dialect.separator);
      block.feeds |= bit_if(byte == '\n');
      block.returns |= bit_if(byte == '\r');
      block.quotes |= bit_if(byte == '"' && dialect.quoting != Quoting::none);
      block.escapes |= bit_if(byte == '\\' && dialect.quoting == Quoting::backslash);
      is_ascii_text &= static_cast<signed char>(byte) > 0;
    }
  }
  return is_ascii_text;
}

#ifdef __x86_64__
[[gnu::target("avx2")]] inline std::uint64_t equal_bytes(__m256i low, __m256i high, char byte) {
  const __m256i wanted = _mm256_set1_epi8(byte);
  const auto first =
      static_cast<std::uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(low, wanted)));
  const auto second =
      static_cast<std::uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(high, wanted)));
  return std::uint64_t{second} << 32 | first;
}

[[gnu::target("avx2")]] bool mark_syntax_with_avx2(const char* text, Dialect dialect,
                                                   std::span<SyntaxMarks> blocks) {
  const __m256i one = _mm256_set1_epi8(1);
  __m256i least = one;
  for (SyntaxMarks& block : blocks) {
    const __m256i low = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(text));
    const __m256i high = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(text + 32));
    least = _mm256_min_epi8(least, _mm256_min_epi8(low, high));
    block.separators = equal_bytes(low, high, dialect.separator);
    block.feeds = equal_bytes(low, high, '\n');
    block.returns = equal_bytes(low, high, '\r');
    block.quotes = dialect.quoting == Quoting::none ? 0 : equal_bytes(low, high, '"');
    block.escapes = dialect.quoting == Quoting::backslash ? equal_bytes(low, high, '\\') : 0;
    text += SyntaxMarks::width;
  }
  return _mm256_movemask_epi8(_mm256_cmpgt_epi8(one, least)) == 0;
}
#endif

bool mark_blocks(const char* text, Dialect dialect, std::span<SyntaxMarks> blocks,
                 [[maybe_unused]] Instructions instructions) {
#ifdef __x86_64__
  if (instructions == Instructions::best && has_wide_instructions()) {
    return mark_syntax_with_avx2(text, dialect, blocks);
  }
#endif
  return mark_syntax_portably(text, dialect, blocks);
}

}  // namespace

bool mark_syntax(std::string_view text, Dialect dialect, std::vector<SyntaxMarks>& marks,
                 Instructions instructions) {
  const std::size_t whole = text.size() / SyntaxMarks::width;
  marks.resize(whole + 2);
  marks.back() = {};
  std::array<char, SyntaxMarks::width> last;
  last.fill(dialect.separator == 'a' ? 'b' : 'a');
  text.copy(last.data(), last.size(), whole * SyntaxMarks::width);
  const bool ends_in_ascii = mark_blocks(last.data(), dialect, {&marks[whole], 1}, instructions);
  return mark_blocks(text.data(), dialect, {marks.data(), whole}, instructions) && ends_in_ascii;
}

}  // namespace certus
