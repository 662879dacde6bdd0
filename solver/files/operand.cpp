#include "solver/files/operand.hpp"

#include <filesystem>

#include "solver/files/utf8.hpp"

namespace certus {
namespace {

std::filesystem::path uncompressed_name(const std::filesystem::path& path) {
  const std::string suffix = lower_case(path.extension().string());
  const bool compressed = suffix == ".gz" || suffix == ".bz2" || suffix == ".xz";
  return compressed ? path.stem() : path.filename();
}

}  // namespace

Operand parse_operand(const std::string& text) {
  const std::size_t sign = text.find('=');
  std::error_code ignored;
  if (sign == std::string::npos || sign == 0 || text.find('/') < sign ||
      std::filesystem::exists(text, ignored)) {
    return {std::nullopt, text};
  }
  return {text.substr(0, sign), text.substr(sign + 1)};
}

std::string display_name(const std::string& path) { return path == "-" ? "standard input" : path; }

std::string file_stem(const std::string& path) { return uncompressed_name(path).stem().string(); }

std::string file_extension(const std::string& path) {
  return lower_case(uncompressed_name(path).extension().string());
}

}  // namespace certus
