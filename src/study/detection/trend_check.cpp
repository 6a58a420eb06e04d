#include "study/detection/trend_check.hpp"

#include "base/units.hpp"

namespace gpcycle {

TrendCheck::TrendCheck(const TestedSamples& samples)
    : contrasts_(samples.design.samples(), samples.nuisance, {}),
      times_(as_vector(samples.design.times)(samples.design.slots).array() -
             samples.design.record().centre()) {}

bool TrendCheck::operator()(std::span<const double> tested, double period) const {
  Vector values;
  const Reduced all = contrasts_.reduce(tested, &values);
  // Both give a unit vector, or zeros where the nuisance and the gaps leave nothing of the term.
  const auto unit = [](const Vector& rest, double before) {
    return rest.norm() > 1e-6 * before ? Vector(rest.normalized()) : Vector(0 * rest);
  };
  const auto direction_of = [&](const Vector& term) {
    const Vector seen = as_vector(tested).array().isNaN().select(as_vector(tested), term);
    Vector rest;
    std::ignore = contrasts_.reduce({seen.data(), tested.size()}, &rest);
    return unit(rest, term.norm());
  };
  const Vector line = direction_of(times_);
  if (line.isZero()) return false;
  const Vector cosine = direction_of((times_ * two_pi / period).cos());
  Vector sine = direction_of((times_ * two_pi / period).sin());
  sine = unit(sine - sine.dot(cosine) * cosine, 1);
  const double after_line = all.squares - std::pow(values.dot(line), 2);
  const double after_sinusoid =
      all.squares - std::pow(values.dot(cosine), 2) - std::pow(values.dot(sine), 2);
  // The sinusoid has one more coefficient, which costs 2 in deviance.
  return after_line <= after_sinusoid * std::exp(2.0 / (all.degrees + 1));
}

}  // namespace gpcycle
