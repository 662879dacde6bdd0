#pragma once

namespace certus {

#ifdef __x86_64__

/// Whether this processor has what the baseline x86-64 build may not assume.
inline bool has_wide_instructions() {
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
}

template <class Work>
[[gnu::target("avx2,bmi,bmi2,popcnt"), gnu::flatten]] void run_compiled_for_avx2(const Work& work) {
  work();
}

#endif

/// Compiles a hot loop twice, and runs the version that suits the processor.
template <class Work>
void run_with_best_instructions(const Work& work) {
#ifdef __x86_64__
  if (has_wide_instructions()) return run_compiled_for_avx2(work);
#endif
  work();
}

}  // namespace certus
