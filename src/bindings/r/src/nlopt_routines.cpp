// The routines of NLopt that base/minimise.hpp calls, each passed on to nloptr's copy.
#include "nlopt_routines.hpp"

#include <R_ext/Rdynload.h>
#include <nlopt.h>

namespace {

template <auto* routine>
decltype(routine) theirs = nullptr;

template <auto* routine>
void load(const char* name) {
  // Through the one function type that may be cast to any other.
  const auto found = reinterpret_cast<void (*)()>(R_GetCCallable("nloptr", name));
  theirs<routine> = reinterpret_cast<decltype(routine)>(found);
}

}  // namespace

void load_nlopt_routines() {
  load<nlopt_create>("nlopt_create");
  load<nlopt_destroy>("nlopt_destroy");
  load<nlopt_force_stop>("nlopt_force_stop");
  load<nlopt_optimize>("nlopt_optimize");
  load<nlopt_set_ftol_abs>("nlopt_set_ftol_abs");
  load<nlopt_set_lower_bounds>("nlopt_set_lower_bounds");
  load<nlopt_set_maxeval>("nlopt_set_maxeval");
  load<nlopt_set_min_objective>("nlopt_set_min_objective");
  load<nlopt_set_upper_bounds>("nlopt_set_upper_bounds");
  load<nlopt_set_vector_storage>("nlopt_set_vector_storage");
}

nlopt_opt nlopt_create(nlopt_algorithm algorithm, unsigned n) {
  return theirs<nlopt_create>(algorithm, n);
}

void nlopt_destroy(nlopt_opt opt) { theirs<nlopt_destroy>(opt); }

nlopt_result nlopt_force_stop(nlopt_opt opt) { return theirs<nlopt_force_stop>(opt); }

nlopt_result nlopt_optimize(nlopt_opt opt, double* x, double* opt_f) {
  return theirs<nlopt_optimize>(opt, x, opt_f);
}

nlopt_result nlopt_set_ftol_abs(nlopt_opt opt, double tol) {
  return theirs<nlopt_set_ftol_abs>(opt, tol);
}

nlopt_result nlopt_set_lower_bounds(nlopt_opt opt, const double* lb) {
  return theirs<nlopt_set_lower_bounds>(opt, lb);
}

nlopt_result nlopt_set_maxeval(nlopt_opt opt, int maxeval) {
  return theirs<nlopt_set_maxeval>(opt, maxeval);
}

nlopt_result nlopt_set_min_objective(nlopt_opt opt, nlopt_func f, void* f_data) {
  return theirs<nlopt_set_min_objective>(opt, f, f_data);
}

nlopt_result nlopt_set_upper_bounds(nlopt_opt opt, const double* ub) {
  return theirs<nlopt_set_upper_bounds>(opt, ub);
}

nlopt_result nlopt_set_vector_storage(nlopt_opt opt, unsigned dim) {
  return theirs<nlopt_set_vector_storage>(opt, dim);
}
