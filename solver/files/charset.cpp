#include "solver/files/charset.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "certus/error.hpp"
#include "solver/base/parallel.hpp"
#include "solver/files/utf8.hpp"

namespace certus {
namespace {

using namespace std::string_view_literals;

struct Magic {
  std::string_view prefix;
  const char* name;
};

constexpr std::string_view utf8_mark = "\ufeff";
constexpr std::array<Magic, 5> byte_order_marks{{{utf8_mark, "UTF-8"},
                                                 {"\xff\xfe\0\0"sv, "UTF-32LE"},
                                                 {"\0\0\xfe\xff"sv, "UTF-32BE"},
                                                 {"\xff\xfe", "UTF-16LE"},
                                                 {"\xfe\xff", "UTF-16BE"}}};
constexpr std::array<Magic, 4> binary_formats{{{"PK\3\4", "a ZIP archive or a spreadsheet"},
                                               {"\xd0\xcf\x11\xe0", "an Excel file"},
                                               {"PAR1\x15", "a Parquet file"},
                                               {"%PDF-", "a PDF file"}}};

const char* match_magic(std::span<const Magic> known, std::string_view bytes) {
  for (const Magic& magic : known) {
    if (bytes.starts_with(magic.prefix)) return magic.name;
  }
  return nullptr;
}

/// UTF-16 without a mark shows in the zero halves of its ASCII characters, the first among them.
const char* unmarked_utf16(std::string_view bytes) {
  const std::size_t sample = std::min<std::size_t>(bytes.size(), 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < sample; ++i) zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
  const auto dominates = [&](int half) {
    return zeros[half] > sample / 8 && bytes[half] == 0 && zeros[half] > 8 * zeros[1 - half];
  };
  return dominates(1) ? "UTF-16LE" : dominates(0) ? "UTF-16BE" : nullptr;
}

Utf8Survey survey_in_parallel(const Bytes& bytes) {
  constexpr std::size_t piece_bytes = std::size_t{1} << 20;
  const std::string_view text = bytes.view();
  const auto boundary = [&](std::size_t piece) {
    std::size_t at = std::min(text.size(), piece * piece_bytes);
    for (int i = 0; i < 3 && at > 0 && at < text.size() && is_continuation(text[at]); ++i) ++at;
    return at;
  };
  std::vector<Utf8Survey> pieces(text.size() / piece_bytes + 1);
  parallel_for(pieces.size(), [&](std::size_t i) {
    pieces[i] = survey_utf8(bytes, boundary(i), boundary(i + 1));
  });
  Utf8Survey whole;
  for (const Utf8Survey& piece : pieces) {
    whole.first_fault = std::min(whole.first_fault, piece.first_fault);
    whole.has_wide_character |= piece.has_wide_character;
  }
  return whole;
}

Bytes convert_to_utf8(Bytes bytes, const std::string& charset, const std::string& name) {
  iconv_t handle = iconv_open("UTF-8", charset.c_str());
  if (reinterpret_cast<std::intptr_t>(handle) == -1) {
    throw InputError(fmt::format("--charset '{}' is unknown; 'iconv -l' lists the names", charset));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(handle, iconv_close);
  char* in = bytes.data();
  std::size_t in_left = bytes.size();
  Bytes text;
  for (bool flushed = false; !flushed;) {
    std::size_t out_left = in_left + Bytes::padding;
    text.resize(text.size() + out_left);
    char* out = text.data() + text.size() - out_left;
    flushed = in_left == 0;
    const std::size_t result = iconv(handle, flushed ? nullptr : &in, &in_left, &out, &out_left);
    const bool invalid = result == static_cast<std::size_t>(-1) && errno != E2BIG;
    text.resize(text.size() - out_left);
    if (invalid) {
      throw InputError(
          name, line_number(text.view(), text.size()),
          fmt::format("this is not {} text; name its encoding with --charset", charset));
    }
  }
  return text;
}

}  // namespace

Utf8Survey survey_utf8(const Bytes& bytes, std::size_t first, std::size_t end) {
  constexpr std::uint64_t ones = 0x0101010101010101;
  const std::string_view text = bytes.view();
  Utf8Survey survey;
  for (std::size_t i = first; i < end;) {
    std::array<std::uint64_t, 4> words{};
    std::memcpy(words.data(), text.data() + i, sizeof words);
    std::uint64_t signs = 0;
    for (const std::uint64_t word : words) signs |= word | (word - ones);
    const std::size_t stop = std::min(end, i + sizeof words);
    if ((signs & ones << 7) == 0) i = stop;
    while (i < stop) {
      const std::size_t length = is_ascii(text[i]) ? 1 : character_length(text.substr(i));
      if (length == 0 || text[i] == 0) survey.first_fault = std::min(survey.first_fault, i);
      survey.has_wide_character |= length > 1;
      i += std::max<std::size_t>(length, 1);
    }
  }
  return survey;
}

void refuse_byte(char byte, const std::string& name, std::size_t line) {
  throw InputError(name, line,
                   byte == '\0' ? "a NUL byte: this is not text, is damaged, or needs --charset"
                                : "this line is not UTF-8, as the rest of the file is; repair it, "
                                  "or name the file's encoding with --charset");
}

bool is_plain_utf8(const Bytes& bytes) {
  return match_magic(binary_formats, bytes.view()) == nullptr &&
         survey_utf8(bytes, 0, bytes.size()).first_fault == std::string_view::npos;
}

DecodedText decode_text(Bytes bytes, const std::string& name,
                        const std::optional<std::string>& charset) {
  if (const char* format = match_magic(binary_formats, bytes.view())) {
    throw InputError(name, 0, fmt::format("this is {}; save or extract it as text or CSV", format));
  }
  const char* known = match_magic(byte_order_marks, bytes.view());
  if (known == nullptr) known = charset ? charset->c_str() : unmarked_utf16(bytes.view());
  if (known != nullptr && known != "UTF-8"sv)
    bytes = convert_to_utf8(std::move(bytes), known, name);
  while (bytes.view().starts_with(utf8_mark)) bytes.remove_prefix(utf8_mark.size());
  // DOS programs end a file with Ctrl-Z.
  if (bytes.view().ends_with('\x1a')) bytes.resize(bytes.size() - 1);

  const Utf8Survey survey = survey_in_parallel(bytes);
  if (survey.first_fault == std::string_view::npos) return {std::move(bytes)};
  if (const std::size_t nul = bytes.view().find('\0'); nul != std::string_view::npos) {
    refuse_byte('\0', name, line_number(bytes.view(), nul));
  }
  const std::size_t line = line_number(bytes.view(), survey.first_fault);
  if (known != nullptr || survey.has_wide_character) {
    refuse_byte(bytes.view()[survey.first_fault], name, line);
  }
  return {convert_to_utf8(std::move(bytes), "Windows-1252", name),
          fmt::format("{}:{}: this is not UTF-8, so the file is read as Windows-1252; "
                      "--charset names its encoding",
                      name, line)};
}

void end_lines_with_line_feeds(Bytes& text) {
  const std::string_view view = text.view();
  for (std::size_t i = view.find('\r'); i != std::string_view::npos; i = view.find('\r', i + 1)) {
    if (text.data()[i + 1] != '\n') text.data()[i] = '\n';
  }
}

}  // namespace certus
