// Analyses a genome in memory. Standard input is a table with a header of hours, and a row of
// numbers for each gene; "nan" is a missing value.

#include <gpcycle/study/analyse.hpp>
#include <iostream>
#include <sstream>

namespace {

// The row's first word; the numbers after it are added to `numbers`.
std::string read_row(const std::string& line, std::vector<double>& numbers) {
  std::istringstream words(line);
  std::string id;
  words >> id;
  for (std::string word; words >> word;) numbers.push_back(std::stod(word));
  return id;
}

}  // namespace

int main() {
  gpcycle::SampleTable samples;
  std::vector<std::string> ids;
  std::vector<double> cells;
  std::string line;
  std::getline(std::cin, line);
  read_row(line, samples.times);
  while (std::getline(std::cin, line)) ids.push_back(read_row(line, cells));
  if (cells.size() != ids.size() * samples.size()) {
    std::cerr << "every gene needs a number for each time\n";
    return 2;
  }

  const gpcycle::Results results = gpcycle::analyse(
      gpcycle::Matrix::Map(cells.data(), std::ssize(ids), std::ssize(samples.times)), samples);

  std::cout.precision(17);
  std::cout << "id\tp_value\tq_value\tphase\tamplitude\tratio\tdeviance\n";
  for (const std::size_t i : results.calls.order) {
    const gpcycle::GeneResult& gene = results.genes[i];
    std::cout << ids[i] << '\t' << results.calls.p_values[i] << '\t' << results.calls.q_values[i]
              << '\t' << gene.rhythm.phase.value << '\t' << gene.rhythm.amplitude.value << '\t'
              << gene.ratio.mean << '\t' << gene.deviance << '\n';
  }
}
