#include "solver/files/compression.hpp"

#include <fmt/core.h>

#include <boost/iostreams/device/array.hpp>
#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <boost/iostreams/filtering_streambuf.hpp>
#include <vector>

#include "solver/files/limits.hpp"

namespace certus {
namespace {

using namespace std::string_view_literals;
namespace streams = boost::iostreams;

template <class Filter>
Bytes expand(std::string_view packed, const std::string& name, const Budget& budget) {
  constexpr std::streamsize step = 1 << 16;
  const std::size_t limit =
      std::max(free_decompressed_bytes, packed.size() * max_compression_ratio);
  Bytes bytes;
  try {
    streams::filtering_istreambuf in;
    in.push(Filter(), step);
    in.push(streams::array_source(packed.data(), packed.size()));
    std::vector<char> block(step);
    for (std::size_t count = 0; (count = in.sgetn(block.data(), step)) + bytes.size() <= limit;) {
      if (count == 0) return bytes;
      budget.check();
      budget.check_memory(2 * bytes.size(), name);
      bytes.resize(bytes.size() + count);
      std::copy_n(block.data(), count, bytes.data() + bytes.size() - count);
    }
  } catch (const std::ios::failure&) {
    throw InputError(name, 0, "the compressed data is damaged or cut short");
  }
  throw InputError(name, 0,
                   fmt::format("it decompresses to more than {} MB and {} times its size; "
                               "if that is right, decompress it first",
                               free_decompressed_bytes >> 20, max_compression_ratio));
}

class FilterChain : public Compressor {
 public:
  template <class Filter>
  FilterChain(const Filter& filter, std::streambuf& sink) {
    chain_.push(filter);
    chain_.push(sink);
  }

  std::streambuf& buffer() override { return chain_; }
  void finish() override { chain_.pop(); }

 private:
  streams::filtering_ostreambuf chain_;
};

bool is_bzip2(std::string_view bytes) {
  return bytes.starts_with("BZh") && bytes.size() >= 10 &&
         (bytes.substr(4, 6) == "1AY&SY" || bytes.substr(4, 6) == "\x17rE8P\x90");
}

}  // namespace

std::unique_ptr<Compressor> Compressor::for_path(const std::string& path, std::streambuf& sink) {
  const auto chain = [&](const auto& filter) {
    return std::make_unique<FilterChain>(filter, sink);
  };
  if (path.ends_with(".gz")) return chain(streams::gzip_compressor());
  if (path.ends_with(".bz2")) return chain(streams::bzip2_compressor());
  if (path.ends_with(".xz")) return chain(streams::lzma_compressor());
  return nullptr;
}

Bytes decompress(Bytes bytes, const std::string& name, const Budget& budget) {
  const std::string_view data = bytes.view();
  if (data.starts_with("\x1f\x8b")) return expand<streams::gzip_decompressor>(data, name, budget);
  if (is_bzip2(data)) return expand<streams::bzip2_decompressor>(data, name, budget);
  if (data.starts_with("\3757zXZ\0"sv))
    return expand<streams::lzma_decompressor>(data, name, budget);
  // Boost's Zstandard filter does not notice that a file is cut short.
  if (data.starts_with("(\xb5/\xfd")) {
    throw InputError(name, 0, "Zstandard is not read directly; pipe the file through 'zstd -dc'");
  }
  return bytes;
}

}  // namespace certus
