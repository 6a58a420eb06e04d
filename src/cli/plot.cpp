#include <algorithm>
#include <set>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "cli/common.hpp"
#include "io/formats/comparison_results.hpp"
#include "io/formats/results.hpp"
#include "io/system/inputs.hpp"
#include "report/comparison_plot.hpp"
#include "report/plots.hpp"
#include "study/analysis.hpp"

namespace gpcycle {
namespace {

struct PlotOptions {
  std::string directory;
  std::vector<std::string> ids;
  std::string output;
  std::string value_label;
};

// An id can be any text, so only its plain characters go into a file's name.
std::string file_stem(std::string id) {
  std::ranges::replace_if(
      id, [](char c) { return !is_letter(c) && !is_digit(c) && c != '-' && c != '.'; }, '_');
  if (id.starts_with('.') || id.starts_with('-')) id[0] = '_';
  return id.substr(0, 100);
}

std::string title_of(const Catalogue& catalogue, std::size_t gene) {
  std::string title = catalogue.ids[gene];
  for (const TextColumn& column : catalogue.annotation) {
    const std::string& cell = column.cells[gene];
    if (!cell.empty() && title.size() + cell.size() < 60) title += " \u00B7 " + cell;
  }
  return title;
}

PartsPlot gene_plot(const SavedResults& saved, const Analysis& analysis, std::size_t index) {
  const Catalogue& catalogue = saved.data->catalogue;
  const Design design(catalogue.samples.times);
  const PreparedGene gene = analysis.prepare(saved.data->gene(index));
  const GeneResult& result = saved.genes[index];
  const auto steps = static_cast<int>(curve_grid(design, saved.settings).size()) - 1;
  PartsPlot plot{.title = title_of(catalogue, index),
                 .time_label = with_unit("Time", saved.time_unit),
                 .value_label = value_label(saved.settings),
                 .times = catalogue.samples.times,
                 .values = gene.values,
                 .grid = even_grid(design.record(), 1 + steps * std::max(1, 400 / steps)),
                 .peak_time = result.rhythm.peak_time.value,
                 .of_the_rhythm = curves_are_of_the_rhythm(design, saved.settings)};
  const std::string unit = saved.time_unit.empty() ? "" : " " + saved.time_unit;
  plot.subtitle = fmt::format("period {:.4g}{}, phase {:.3g}{}, amplitude {:.3g}, q = {:.2g}",
                              result.rhythm.period.value, unit, result.rhythm.phase.value, unit,
                              result.rhythm.amplitude.value, saved.q_values[index]);
  if (!saved.settings.no_fit) plot.subtitle += fmt::format(", ratio {:.2f}", result.ratio.mean);
  if (!std::isnan(saved.dampings[index]))
    plot.subtitle += fmt::format(", damping {:.2g}", saved.dampings[index]);
  GeneCurves curves = analysis.curves(gene, result.parameters, plot.grid);
  plot.parts = std::move(curves.parts);
  plot.rhythm = std::move(curves.rhythm);
  return plot;
}

// `draw` gives nothing for a gene that was not fitted.
int write_plots(const PlotOptions& options, const Catalogue& catalogue,
                const std::function<std::optional<std::string>(std::size_t)>& draw) {
  std::set<std::size_t> genes;
  for (const std::string& id : options.ids) {
    const auto found = find_genes(catalogue, id);
    if (found.empty()) {
      refuse("{}: no gene has the id or symbol {}. genes.tsv lists them", options.directory,
             shown(id));
    }
    genes.insert(found.begin(), found.end());
  }
  const fs::path folder =
      options.output.empty() ? fs::path(options.directory) / "plots" : fs::path(options.output);
  std::set<std::string> stems;
  for (const std::size_t gene : genes) {
    const auto svg = draw(gene);
    if (!svg) {
      tell("warning",
           {fmt::format("{} was not fitted, so it has no plot; see its status in genes.tsv.",
                        shown(catalogue.ids[gene]))});
      continue;
    }
    std::string stem = file_stem(catalogue.ids[gene]);
    while (!stems.insert(lowercase(stem)).second) stem += fmt::format("_row{}", gene + 1);
    write_whole_file(folder / (stem + ".svg"), *svg);
    fmt::print("{}\n", (folder / (stem + ".svg")).string());
  }
  if (stems.empty()) refuse("none of these genes was fitted. Choose genes whose status is ok");
  return exit_status::done;
}

int plot_comparison(const PlotOptions& options, const SavedComparison& saved) {
  const Comparer comparer(saved.settings);
  return write_plots(
      options, saved.data->catalogue, [&](std::size_t gene) -> std::optional<std::string> {
        if (std::isnan(saved.q_values[gene])) return std::nullopt;
        return draw_conditions(
            comparer, saved.data->gene(gene),
            {title_of(saved.data->catalogue, gene),
             fmt::format("{}, q = {:.2g}", saved.categories[gene], saved.q_values[gene]),
             saved.time_unit,
             options.value_label.empty() ? value_label(saved.settings) : options.value_label,
             saved.conditions});
      });
}

int plot_genes(const PlotOptions& options) {
  const fs::path path = fs::path(options.directory) / "results.h5";
  remember_input(path);
  if (SavedComparison::is_at(path)) return plot_comparison(options, SavedComparison(path));
  const SavedResults saved(path);
  const Analysis analysis(Design(saved.data->catalogue.samples.times), saved.settings);
  return write_plots(options, saved.data->catalogue,
                     [&](std::size_t gene) -> std::optional<std::string> {
                       if (!saved.genes[gene].fitted()) return std::nullopt;
                       PartsPlot plot = gene_plot(saved, analysis, gene);
                       if (!options.value_label.empty()) plot.value_label = options.value_label;
                       return draw_parts(plot);
                     });
}

}  // namespace

void define_plot(Command& command) {
  const auto options = std::make_shared<PlotOptions>();
  command.argument("dir", options->directory, "Directory of a finished run or comparison");
  command.arguments("id", options->ids, "Ids of genes, or symbols from their annotation");
  command.text("output", "FOLDER", options->output, "Where to write ID.svg (default DIR/plots)");
  command.text("value-label", "TEXT", options->value_label,
               "Label of the vertical axes, such as 'TPM'");
  command.action = [options](Master& /*master*/) { return plot_genes(*options); };
}

}  // namespace gpcycle
