#pragma once

namespace certus {

/// Says which invariant broke, and aborts.
[[noreturn]] void fail_assertion(const char* condition, const char* file, int line);

}  // namespace certus

// States an invariant. The sanitizer build evaluates it; any other build only compiles it.
#ifdef CERTUS_ASSERTIONS
#define CERTUS_ASSERT(...) \
  ((__VA_ARGS__) ? void() : ::certus::fail_assertion(#__VA_ARGS__, __FILE__, __LINE__))
#else
#define CERTUS_ASSERT(...) static_cast<void>(false && (__VA_ARGS__))
#endif
