#include "study/comparison/plan.hpp"

#include <map>
#include <numbers>
#include <set>

#include "base/errors.hpp"
#include "model/core/spectrum.hpp"
#include "study/comparison/layout.hpp"
#include "study/warnings.hpp"

namespace gpcycle {
namespace {

SampleTable within_limits(SampleTable samples) {
  samples.validate();
  const std::size_t times = std::set(samples.times.begin(), samples.times.end()).size();
  if (times <= limits::dense_times && samples.size() <= limits::compared_samples) return samples;
  refuse(
      "{} at {} are past a comparison's limit of {} samples and {} times. Average neighbouring "
      "times, or use `gpcycle run` on each condition",
      counted(samples.size(), "sample"), counted(times, "time"), limits::compared_samples,
      limits::dense_times);
}

std::vector<std::string> conditions_of(const SampleTable& samples, const Options& options) {
  std::vector<std::string> names = samples.levels(options.condition);
  if (names.size() < 2) {
    refuse(
        "all {} are of one condition, so there is nothing to compare. Give a file for each "
        "condition, or a --samples sheet with a column {}, or name another column with --condition",
        counted(samples.size(), "sample"), shown(options.condition));
  }
  complete_column(samples, "--condition", options.condition);
  if (names.size() > limits::conditions) {
    refuse(
        "{} conditions ({}) are past the limit of {}. Choose some with --columns, or name the "
        "right column with --condition",
        names.size(), listed(names), limits::conditions);
  }
  if (options.control.empty()) return names;
  const auto control = std::ranges::find(names, options.control);
  if (control == names.end()) {
    refuse("--control {} is not a condition. Give one of {}", shown(options.control),
           listed(names));
  }
  std::rotate(names.begin(), control, control + 1);
  return names;
}

ConditionTerms terms_of(const Plan& plan, const std::vector<std::string>& names) {
  const auto& cells = plan.samples.find(plan.options.condition)->cells;
  const Index n = plan.design.samples();
  ConditionTerms terms{
      {}, Matrix::Zero(std::ssize(names), n), Matrix::Zero(2 * std::ssize(names), n)};
  for (Index i = 0; i < n; ++i) {
    const Index c = std::ranges::find(names, cells[i]) - names.begin();
    const double angle =
        2 * std::numbers::pi * plan.samples.times[i] / plan.settings.bounds.period.centre();
    terms.of_sample.push_back(static_cast<int>(c));
    terms.levels(c, i) = 1;
    terms.rhythms.col(i).segment(2 * c, 2) << std::cos(angle), std::sin(angle);
  }
  return terms;
}

// Whether these terms leave the conditions' levels something of their own.
bool leaves_the_conditions(const Matrix& nuisance, const ConditionTerms& terms) {
  const Contrasts plain(terms.levels.cols(), {}, terms.levels);
  const Contrasts rest(terms.levels.cols(), nuisance, terms.levels);
  return spectrum_of(rest.coordinates(plain.basis()).transpose()).values.minCoeff() > 0.02;
}

// The terms of some of the options.
Matrix nuisance_of(const Plan& plan, std::string subject, std::vector<std::string> covariates) {
  std::vector<std::string> said_already;
  return as_matrix(nuisance_terms(
      plan.samples, {.subject = std::move(subject), .covariates = std::move(covariates)},
      plan.settings.bounds.period, said_already));
}

void settle_nuisance(const Plan& plan, const ConditionTerms& terms, ComparisonSettings& settings) {
  const Options& options = plan.options;
  std::vector<std::string> covariates;
  Matrix nuisance;
  for (const std::string& name : options.covariates) {
    if (name == "time") continue;
    covariates.push_back(name);
    nuisance = nuisance_of(plan, "", covariates);
    if (leaves_the_conditions(nuisance, terms)) continue;
    refuse(
        "--covariate {} is confounded with the conditions: what it would take out is the "
        "difference between them. Leave it out",
        shown(name));
  }
  settings.levels = terms.of_sample;
  if (!options.subject.empty()) {
    const Matrix with_subjects = nuisance_of(plan, options.subject, covariates);
    if (leaves_the_conditions(with_subjects, terms)) {
      nuisance = with_subjects;
    } else {
      std::map<std::pair<int, std::string>, int> levels;
      for (std::size_t i = 0; i < plan.samples.size(); ++i) {
        const std::pair key(terms.of_sample[i], plan.samples.find(options.subject)->cells[i]);
        settings.levels[i] = levels.try_emplace(key, levels.size()).first->second;
      }
    }
  }
  if (std::ranges::count(options.covariates, "time") > 0) {  // each condition has its own trend
    const Range record = plan.design.record();
    const Vector slope = (as_vector(plan.samples.times).array() - record.centre()) / record.width();
    nuisance = stacked(nuisance, terms.levels * slope.asDiagonal());
  }
  // Centred, so that a condition's level is its mean over the subjects and covariates.
  for (auto term : nuisance.rowwise()) term.array() -= term.mean();
  settings.analysis.nuisance = as_terms(nuisance);
}

}  // namespace

std::vector<double> ComparisonSettings::times_of(int condition) const {
  std::vector<double> own;
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (conditions[i] == condition) own.push_back(times[i]);
  }
  return own;
}

Options with_control(Options options, const SampleTable& as_given) {
  const auto conditions = as_given.levels(options.condition);
  if (options.control.empty() && !conditions.empty()) options.control = conditions.front();
  return options;
}

ComparisonPlan::ComparisonPlan(SampleTable table, const Options& options)
    : common(within_limits(std::move(table)), options),
      conditions(conditions_of(common.samples, options)),
      settings{common.settings, common.samples.times},
      terms(terms_of(common, conditions)) {
  settings.conditions = terms.of_sample;
  const auto of_the_whole = design_warnings(common.design, common.settings, options.call);
  std::ranges::copy_if(common.warnings, std::back_inserter(warnings), [&](const std::string& text) {
    return std::ranges::count(of_the_whole, text) == 0;
  });
  std::map<std::string, std::vector<std::string>> holders;
  for (std::size_t c = 0; c < conditions.size(); ++c) {
    const Design design(settings.times_of(static_cast<int>(c)));
    if (design.times.size() < limits::fewest_times) {
      refuse(
          "condition {} has only {}, and a rhythm needs at least {}. Check its times with `gpcycle "
          "inspect`{}",
          shown(conditions[c]), counted(design.times.size(), "distinct time"), limits::fewest_times,
          conditions.size() > 2 ? ", or leave it out with --columns" : "");
    }
    for (const std::string& text : design_warnings(design, common.settings, options.call)) {
      holders[text].push_back(conditions[c]);
    }
  }
  for (const auto& [text, names] : holders) {
    warnings.push_back(
        names.size() == conditions.size() ? text : fmt::format("In {}: {}", listed(names), text));
  }
  settle_nuisance(common, terms, settings);
  ComparisonLayout(settings).require_rhythms_to_be_seen(conditions);
}

}  // namespace gpcycle
