#include "solver/base/assert.hpp"

#include <cstdio>
#include <cstdlib>

namespace certus {

void fail_assertion(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "certus: %s:%d: assertion failed: %s\n", file, line, condition);
  std::abort();
}

}  // namespace certus
