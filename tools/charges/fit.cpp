// Fits the built-in charges to the potentials that potentials.py wrote. It prints
// include/etr/energy/parameters/charge_table.hpp, and on standard error the cross-validated errors.
// Usage: fit FOLDER
#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>

#include <etr/energy/charges/terms.hpp>

namespace {

namespace parameter = etr::detail::charge_parameter;
using Eigen::MatrixXd, Eigen::VectorXd, etr::Index;

/// One molecule's misfit is |design * parameters - target|, in e per angstrom.
struct Sample {
  std::vector<int> parameters;  // those that it uses
  MatrixXd design;
  VectorXd target;
  double size;  // of its potential, less the mean
};

Sample read_sample(const std::filesystem::path& path) {
  std::ifstream file(path);
  Index atoms = 0;
  Index points = 0;
  double charge = 0;
  file >> atoms >> points >> charge;
  etr::Molecule molecule{std::vector<etr::Atom>(atoms)};
  for (auto& [number, at] : molecule.atoms) file >> number >> at[0] >> at[1] >> at[2];
  const etr::detail::ChargeTerms model(molecule, charge);
  std::map<int, Index> columns;
  Sample sample{};
  for (const auto& term : model.terms) {
    if (columns.emplace(term.parameter, columns.size()).second)
      sample.parameters.push_back(term.parameter);
  }
  sample.design.setZero(points, std::ssize(columns));
  sample.target.resize(points);
  VectorXd values(points);
  for (Index row = 0; row < points; ++row) {
    etr::detail::Point<3> at{};
    file >> at[0] >> at[1] >> at[2] >> values[row];
    sample.target[row] = values[row];
    for (std::size_t site = 0; site < model.start.size(); ++site)
      sample.target[row] -= model.start[site] / norm(model.positions[site] - at);
    for (const auto& [which, site, weight] : model.terms)
      sample.design(row, columns[which]) += weight / norm(model.positions[site] - at);
  }
  etr::detail::require(!file.fail(), path.string(), " is cut short");
  sample.size = (values.array() - (charge == 0 ? 0 : values.mean())).matrix().norm();
  return sample;
}

/// The covariance that is assumed of the parameters. Transfers are like differences of
/// electronegativities, and types of one element are alike, so that a pair which no molecule has
/// still gets a fair value.
MatrixXd prior() {
  const std::array<int, parameter::types> family{0, 0, 0, 0, 1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 3, 3,
                                                 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 7, 8, 9, 9, 9};
  const auto alike = [&](int a, int b) {
    return 1 + (family.at(a) == family.at(b) ? 1 : 0) + (a == b ? 0.5 : 0);
  };
  MatrixXd covariance = MatrixXd::Identity(parameter::count, parameter::count);
  std::vector<std::array<int, 2>> pairs;
  for (int later = 0; later < parameter::types; ++later) {
    for (int earlier = 0; earlier < later; ++earlier) pairs.push_back({later, earlier});
  }
  const std::array<double, 3> spreads{0.1, 0.03, 0.01};
  for (int bonds = 1; bonds <= parameter::farthest; ++bonds) {
    for (const auto& [a, b] : pairs) {
      for (const auto& [c, d] : pairs) {
        covariance(parameter::transfer(bonds, a, b), parameter::transfer(bonds, c, d)) =
            std::pow(spreads.at(bonds - 1), 2) *
            (alike(a, c) * alike(b, d) - alike(a, d) * alike(b, c));
      }
    }
  }
  return covariance;
}

/// Every `folds`th sample, from `left_out` on, is not used.
VectorXd fit(const std::vector<Sample>& samples, const MatrixXd& precision, int folds,
             int left_out) {
  constexpr double noise = 0.04;
  MatrixXd normal = noise * noise * precision;
  VectorXd right = VectorXd::Zero(parameter::count);
  for (int k = 0; const Sample& sample : samples) {
    if (k++ % folds == left_out) continue;
    const MatrixXd square = sample.design.transpose() * sample.design;
    const VectorXd product = sample.design.transpose() * sample.target;
    normal(sample.parameters, sample.parameters) += square;
    right(sample.parameters) += product;
  }
  return normal.llt().solve(right);
}

}  // namespace

int main(int count, char** words) try {
  etr::detail::require(count == 2, "usage: fit FOLDER");
  std::vector<std::filesystem::path> paths;
  for (const auto& entry : std::filesystem::directory_iterator(words[1])) {
    if (entry.file_size() > 0) paths.push_back(entry.path());
  }
  std::ranges::sort(paths);
  std::vector<Sample> samples(paths.size());
  std::ranges::transform(paths, samples.begin(), read_sample);
  const MatrixXd precision =
      prior().llt().solve(MatrixXd::Identity(parameter::count, parameter::count));
  constexpr int folds = 5;
  std::vector<double> errors;
  std::vector<double> unfitted;
  for (int fold = 0; fold < folds; ++fold) {
    const VectorXd values = fit(samples, precision, folds, fold);
    for (std::size_t k = fold; k < samples.size(); k += folds) {
      const Sample& sample = samples[k];
      errors.push_back((sample.design * values(sample.parameters) - sample.target).norm() /
                       sample.size);
      unfitted.push_back(sample.target.norm() / sample.size);
    }
  }
  std::ranges::sort(errors);
  std::ranges::sort(unfitted);
  std::cerr << samples.size() << " molecules; median relative error " << errors[errors.size() / 2]
            << ", against " << unfitted[errors.size() / 2] << " at the start\n";
  std::cout << "// The parameters of charges/terms.hpp, in thousandths. Written by "
               "tools/charges/fit.cpp.\n"
               "#pragma once\n\n#include <array>\n#include <cstdint>\n\nnamespace etr::detail {\n\n"
               "// clang-format off\ninline constexpr std::array<std::int16_t, "
            << parameter::count << "> charge_table{";
  const VectorXd values = fit(samples, precision, folds, -1);
  for (Index k = 0; k < values.size(); ++k)
    std::cout << (k % 18 == 0 ? "\n    " : " ") << std::lround(1000 * values[k]) << ',';
  std::cout << "\n};\n// clang-format on\n\n}  // namespace etr::detail\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
