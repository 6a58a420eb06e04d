#pragma once

#include <dlfcn.h>
#include <gtest/gtest.h>
#include <nlopt.h>

#include <cstdlib>

namespace gpcycle::test {

inline bool luksan_is_missing = false;
inline int luksan_refusals = 0;

/// Expects the check to hold with an NLopt that was built without Luksan's code, and NLopt to be
/// asked for that code only once. The library remembers the refusal, hence the child process.
template <typename Check>
void expect_without_luksan(Check check) {
  const auto child = [&] {
    luksan_is_missing = true;
    std::_Exit(!check() ? 1 : luksan_refusals > 1 ? 2 : 0);
  };
  EXPECT_EXIT(child(), testing::ExitedWithCode(0), "");
}

}  // namespace gpcycle::test

// Takes the place of the shared library's function in the program that includes this.
extern "C" [[gnu::used]] inline nlopt_result nlopt_optimize(nlopt_opt opt, double* x,
                                                            double* opt_f) {
  if (gpcycle::test::luksan_is_missing && nlopt_get_algorithm(opt) == NLOPT_LD_LBFGS) {
    ++gpcycle::test::luksan_refusals;
    return NLOPT_INVALID_ARGS;
  }
  return reinterpret_cast<decltype(&nlopt_optimize)>(dlsym(RTLD_NEXT, "nlopt_optimize"))(opt, x,
                                                                                         opt_f);
}
