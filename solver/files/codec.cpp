#include "solver/files/codec.hpp"

#define ZLIB_CONST
#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <bit>
#include <new>
#include <string>

#include "solver/files/utf8.hpp"

namespace certus {
namespace {

/// Every decoder may have a window of this size, which the compressors' presets stay within.
constexpr int usual_window_bits = 27;

void require_memory(bool success) {
  if (!success) throw std::bad_alloc();
}

/// zlib, libbz2 and liblzma name the fields of their streams alike.
template <class Stream, class Call>
auto transfer(Stream& stream, std::string_view& in, std::span<char>& out, const Call& call) {
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(in.data()));
  stream.avail_in = static_cast<unsigned>(in.size());
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out.data());
  stream.avail_out = static_cast<unsigned>(out.size());
  const auto status = call();
  in.remove_prefix(in.size() - stream.avail_in);
  out = out.last(stream.avail_out);
  return status;
}

class GzipCodec : public Codec {
 public:
  explicit GzipCodec(bool packs) : packs_(packs) {
    constexpr int gzip_window = MAX_WBITS + 16;
    constexpr int default_memory_level = 8;
    require_memory((packs ? deflateInit2(&stream_, Z_DEFAULT_COMPRESSION, Z_DEFLATED, gzip_window,
                                         default_memory_level, Z_DEFAULT_STRATEGY)
                          : inflateInit2(&stream_, gzip_window)) == Z_OK);
  }
  ~GzipCodec() override { (packs_ ? deflateEnd : inflateEnd)(&stream_); }

  State run(std::string_view& in, std::span<char>& out, bool finish) override {
    const int status = transfer(stream_, in, out, [&] {
      return packs_ ? deflate(&stream_, finish ? Z_FINISH : Z_NO_FLUSH)
                    : inflate(&stream_, Z_NO_FLUSH);
    });
    require_memory(status != Z_MEM_ERROR);
    if (status == Z_STREAM_END) return State::ended;
    return status == Z_OK || status == Z_BUF_ERROR ? State::running : State::damaged;
  }

 private:
  bool packs_;
  z_stream stream_{};
};

class Bzip2Codec : public Codec {
 public:
  explicit Bzip2Codec(bool packs) : packs_(packs) {
    constexpr int largest_blocks = 9;
    require_memory((packs ? BZ2_bzCompressInit(&stream_, largest_blocks, 0, 0)
                          : BZ2_bzDecompressInit(&stream_, 0, 0)) == BZ_OK);
  }
  ~Bzip2Codec() override { (packs_ ? BZ2_bzCompressEnd : BZ2_bzDecompressEnd)(&stream_); }

  State run(std::string_view& in, std::span<char>& out, bool finish) override {
    const int status = transfer(stream_, in, out, [&] {
      return packs_ ? BZ2_bzCompress(&stream_, finish ? BZ_FINISH : BZ_RUN)
                    : BZ2_bzDecompress(&stream_);
    });
    require_memory(status != BZ_MEM_ERROR);
    if (status == BZ_STREAM_END) return State::ended;
    return status >= BZ_OK ? State::running : State::damaged;
  }

 private:
  bool packs_;
  bz_stream stream_{};
};

class XzCodec : public Codec {
 public:
  XzCodec() {
    require_memory(lzma_easy_encoder(&stream_, LZMA_PRESET_DEFAULT, LZMA_CHECK_CRC32) == LZMA_OK);
  }
  explicit XzCodec(int window_bits) {
    require_memory(lzma_stream_decoder(&stream_, std::uint64_t{1} << window_bits, 0) == LZMA_OK);
  }
  ~XzCodec() override { lzma_end(&stream_); }

  State run(std::string_view& in, std::span<char>& out, bool finish) override {
    const lzma_ret status = transfer(
        stream_, in, out, [&] { return lzma_code(&stream_, finish ? LZMA_FINISH : LZMA_RUN); });
    require_memory(status != LZMA_MEM_ERROR);
    if (status == LZMA_STREAM_END) return State::ended;
    if (status == LZMA_MEMLIMIT_ERROR) return State::window_too_large;
    return status == LZMA_OK || status == LZMA_BUF_ERROR ? State::running : State::damaged;
  }

 private:
  lzma_stream stream_{};
};

class ZstdCodec : public Codec {
 public:
  ZstdCodec() : packer_(ZSTD_createCCtx()) {
    require_memory(packer_ != nullptr);
    ZSTD_CCtx_setParameter(packer_, ZSTD_c_checksumFlag, 1);
  }
  explicit ZstdCodec(int window_bits) : unpacker_(ZSTD_createDCtx()) {
    require_memory(unpacker_ != nullptr);
    ZSTD_DCtx_setParameter(unpacker_, ZSTD_d_windowLogMax, window_bits);
  }
  ~ZstdCodec() override {
    ZSTD_freeCCtx(packer_);
    ZSTD_freeDCtx(unpacker_);
  }

  State run(std::string_view& in, std::span<char>& out, bool finish) override {
    ZSTD_inBuffer source{in.data(), in.size(), 0};
    ZSTD_outBuffer target{out.data(), out.size(), 0};
    const std::size_t pending =
        packer_ != nullptr
            ? ZSTD_compressStream2(packer_, &target, &source, finish ? ZSTD_e_end : ZSTD_e_continue)
            : ZSTD_decompressStream(unpacker_, &target, &source);
    in.remove_prefix(source.pos);
    out = out.subspan(target.pos);
    const ZSTD_ErrorCode error = ZSTD_getErrorCode(pending);
    require_memory(error != ZSTD_error_memory_allocation);
    if (error == ZSTD_error_frameParameter_windowTooLarge) return State::window_too_large;
    if (error != ZSTD_error_no_error) return State::damaged;
    return pending == 0 && (finish || unpacker_ != nullptr) ? State::ended : State::running;
  }

 private:
  ZSTD_CCtx* packer_ = nullptr;
  ZSTD_DCtx* unpacker_ = nullptr;
};

}  // namespace

std::optional<Compression> compression_of_contents(std::string_view start) {
  using namespace std::string_view_literals;
  if (start.starts_with("\x1f\x8b")) return Compression::gzip;
  if (start.starts_with("BZh") && start.size() >= compression_magic_bytes &&
      (start.substr(4, 6) == "1AY&SY" || start.substr(4, 6) == "\x17rE8P\x90")) {
    return Compression::bzip2;
  }
  if (start.starts_with("\3757zXZ\0"sv)) return Compression::xz;
  // pzstd starts with a frame to be skipped.
  const bool is_skippable_frame =
      start.size() >= 4 && (start[0] & 0xf0) == 0x50 && start.substr(1, 3) == "*M\x18";
  if (start.starts_with("(\xb5/\xfd") || is_skippable_frame) return Compression::zstd;
  return std::nullopt;
}

std::optional<Compression> compression_of_name(std::string_view path) {
  const std::string name = lower_case(path);
  if (name.ends_with(".gz")) return Compression::gzip;
  if (name.ends_with(".bz2")) return Compression::bzip2;
  if (name.ends_with(".xz")) return Compression::xz;
  if (name.ends_with(".zst") || name.ends_with(".zstd")) return Compression::zstd;
  return std::nullopt;
}

std::unique_ptr<Codec> Codec::encoder(Compression compression) {
  if (compression == Compression::gzip) return std::make_unique<GzipCodec>(true);
  if (compression == Compression::bzip2) return std::make_unique<Bzip2Codec>(true);
  if (compression == Compression::xz) return std::make_unique<XzCodec>();
  return std::make_unique<ZstdCodec>();
}

std::unique_ptr<Codec> Codec::decoder(Compression compression, std::size_t memory_bytes) {
  constexpr int largest_window_bits = 31;
  const int window_bits = std::clamp(static_cast<int>(std::bit_width(memory_bytes)) - 1,
                                     usual_window_bits, largest_window_bits);
  if (compression == Compression::gzip) return std::make_unique<GzipCodec>(false);
  if (compression == Compression::bzip2) return std::make_unique<Bzip2Codec>(false);
  if (compression == Compression::xz) return std::make_unique<XzCodec>(window_bits);
  return std::make_unique<ZstdCodec>(window_bits);
}

}  // namespace certus
