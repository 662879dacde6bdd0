// Decompression and decoding, which come before every parser.

#include "solver/files/charset.hpp"
#include "solver/files/input_stream.hpp"
#include "solver/files/utf8.hpp"
#include "tests/fuzz/fuzzer.hpp"

void certus::fuzz(std::string_view input) {
  const auto text = unless_refused([&] {
    return decode_text(InputStream(Bytes(input), "file", {.memory_bytes = 1 << 18}).read_rest(),
                       "file");
  });
  if (!text) return;
  for (std::string_view rest = text->bytes.view(); !rest.empty();) {
    expect(rest[0] != '\0' && character_length(rest) > 0, "decoded text is UTF-8 without NUL");
    rest.remove_prefix(character_length(rest));
  }
}
