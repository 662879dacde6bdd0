#pragma once

// zlib, libbz2, liblzma and libzstd behind one interface.

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

namespace certus {

enum class Compression { gzip, bzip2, xz, zstd };

/// So many bytes tell whether data is compressed.
inline constexpr std::size_t compression_magic_bytes = 10;

std::optional<Compression> compression_of_contents(std::string_view start);
/// By .gz, .bz2, .xz or .zst, in any letter case.
std::optional<Compression> compression_of_name(std::string_view path);

/// Packs or unpacks one stream: a member of gzip, a frame of zstd.
class Codec {
 public:
  enum class State { running, ended, damaged, window_too_large };

  static std::unique_ptr<Codec> encoder(Compression compression);
  /// `memory_bytes` bounds the window that a stream may ask for beyond the usual ones.
  static std::unique_ptr<Codec> decoder(Compression compression, std::size_t memory_bytes);

  Codec() = default;
  Codec(const Codec&) = delete;
  Codec& operator=(const Codec&) = delete;
  virtual ~Codec() = default;

  /// Removes from `in` what it took, and from `out` what it filled; each must be below 4 GB.
  /// `finish` tells an encoder that no input follows `in`.
  virtual State run(std::string_view& in, std::span<char>& out, bool finish) = 0;
};

}  // namespace certus
