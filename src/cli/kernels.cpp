#include "base/errors.hpp"
#include "cli/common.hpp"
#include "io/system/files.hpp"
#include "kernel/periodic.hpp"
#include "report/plots.hpp"

namespace gpcycle {
namespace {

struct KernelOptions {
  std::string output;
  Model model;
  double period = 24;
};

// Three cycles, seen from the middle of the domain.
int draw_kernels(const KernelOptions& options) {
  const Range domain{0, 3 * options.period};
  const std::vector<double> times = even_grid(domain, 361);
  const double anchor = domain.centre();
  std::vector<KernelCurves> curves;
  for (const double share : {1.0 / 12, 1.0 / 4, 3.0 / 4}) {
    const KernelSplit split{{options.model.periodic, share * options.period},
                            options.period,
                            options.model.harmonics,
                            domain};
    const Matrix whole = split.matern.covariance({&anchor, 1}, times);
    const Matrix periodic = split.periodic({&anchor, 1}, times);
    curves.push_back({split.matern.lengthscale,
                      {whole.data(), whole.data() + whole.size()},
                      {periodic.data(), periodic.data() + periodic.size()}});
  }
  write_whole_file(options.output, draw_kernel_split(times, anchor, curves));
  return exit_status::done;
}

}  // namespace

void define_kernels(Command& command) {
  const auto options = std::make_shared<KernelOptions>();
  command.output("FILE.svg", options->output, "Plot to write");
  command.number("period", options->period, allowed::lengths, "Period");
  add_kernel_options(command, options->model.harmonics, {&options->model.periodic});
  command.action = [options](Master& /*master*/) { return draw_kernels(*options); };
}

}  // namespace gpcycle
