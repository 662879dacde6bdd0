#include "solver/files/text_file.hpp"

#include "solver/files/charset.hpp"
#include "solver/files/input_stream.hpp"
#include "solver/files/operand.hpp"

namespace certus {

Bytes read_bytes(const std::string& path, const Budget& budget) {
  return InputStream(path, budget).read_rest();
}

std::string read_text_file(const std::string& path, const Budget& budget) {
  return std::string(decode_text(read_bytes(path, budget), display_name(path)).bytes.view());
}

}  // namespace certus
