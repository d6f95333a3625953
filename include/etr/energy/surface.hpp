// An energy model and its molecules, in the one form that a descent needs.
#pragma once
#include <memory>

#include "etr/energy/sums/energy_sum.hpp"
#include "etr/symmetry/freedom.hpp"

#ifdef ETR_DEFINE_SEARCHES
#include "etr/energy/sums/fast_sum.hpp"
#include "etr/energy/sums/plain_sum.hpp"
#endif

namespace etr::detail {

struct EnergySurface {
  SumMaker fast;
  SumMaker exact;
  std::vector<double> measurements{};              // that a checkpoint must agree with
  std::shared_ptr<const EnergySurface> earlier{};  // that an older checkpoint may agree with

  /// Only sites are sure to attract each other, and to be cheap to sum.
  [[nodiscard]] bool has_sites() const { return !measurements.empty(); }
};

/// Throws if the sites will not do.
inline std::vector<double> measurements_of(const Sites& sites) {
  require(!sites.empty(), "the energy model gave a molecule no sites");
  std::vector<double> numbers;
  for (const auto& [at, charge, exp6] : sites) {
    require(std::isfinite(at.sum() + charge + exp6.a + exp6.c) && exp6.a >= 0 && exp6.c >= 0 &&
                exp6.b >= 0 && exp6.b <= 14,
            "a site needs finite numbers, with A and C at least 0, and B from 0 to 14");
    numbers.insert(numbers.end(),
                   {at[0], at[1], at[2], charge, std::log1p(exp6.a), exp6.b, std::log1p(exp6.c)});
  }
  return numbers;
}

ETR_API EnergySurface surface_of_sites(const std::vector<Sites>& molecules);

#ifdef ETR_DEFINE_SEARCHES
ETR_API EnergySurface surface_of_sites(const std::vector<Sites>& molecules) {
  EnergySurface surface;
  for (const Sites& sites : molecules) {
    const std::vector<double> numbers = measurements_of(sites);
    surface.measurements.insert(surface.measurements.end(), numbers.begin(), numbers.end());
  }
  surface.fast = fast_sums(molecules);
  surface.exact = [molecules](const SpaceGroup& group, const std::vector<int>& kinds) {
    std::vector<Sites> own;
    double charge = 0;
    for (const int kind : kinds) {
      for (const InteractionSite& site : own.emplace_back(molecules.at(kind)))
        charge += site.charge;
    }
    require(std::abs(charge) < 1e-6, "the cell is not neutral: its asymmetric unit has the charge ",
            std::round(1e6 * charge) / 1e6);
    return PlainSum(std::move(own), group);
  };
  return surface;
}
#endif

/// Central differences, along each direction that the group allows.
template <std::invocable<const Placement<3>&> Value>
void differentiate(const Value& value, const Freedom<3>& freedom, const Placement<3>& placement,
                   Gradient& gradient) {
  constexpr double step = 1e-5;
  const auto rate = [&](const auto& change) {
    std::array<Placement<3>, 2> ends{placement, placement};
    change(ends[0], -step);
    change(ends[1], step);
    return (value(ends[1]) - value(ends[0])) / (2 * step);
  };
  gradient.clear(placement.sites.size());
  const Linear<3> frame = orthogonal_factor(placement.lattice * inverse(freedom.reference));
  for (const Linear<3>& direction : freedom.strains) {
    const Linear<3> strain = frame * (direction * transposed(frame));
    gradient.by_strain = gradient.by_strain + rate([&](Placement<3>& end, double by) {
                                                end.lattice =
                                                    (identity<3>() + by * strain) * end.lattice;
                                              }) * strain;
  }
  for (std::size_t body = 0; body < placement.sites.size(); ++body) {
    for (int i = 0; i < 3; ++i) {
      const Point<3> axis = identity<3>()[i];
      gradient.by_move[body][i] = rate([&](Placement<3>& end, double by) {
        end.sites[body].position += inverse(end.lattice) * (by * axis);
      });
      gradient.by_turn[body][i] = rate([&](Placement<3>& end, double by) {
        end.sites[body].rotation = rotation_by(by * axis) * end.sites[body].rotation;
      });
    }
  }
}

inline double take_gradient(const Energy& energy, std::size_t bodies, Gradient& gradient) {
  require(energy.forces.size() == bodies && energy.torques.size() == bodies,
          "the energy model must give a force and a torque for each of the ", bodies, " bodies");
  gradient.clear(bodies);
  for (std::size_t body = 0; body < bodies; ++body) {
    gradient.by_move[body] = -to_point(energy.forces[body]);
    gradient.by_turn[body] = -to_point(energy.torques[body]);
  }
  gradient.by_strain = to_linear(energy.by_strain);
  return energy.value;
}

template <EnergyModel Model>
EnergySurface surface_of(const Model& model, const std::vector<Molecule>& molecules) {
  if constexpr (SiteModel<Model>) {
    const auto surface_by = [&](const auto& own) {
      std::vector<Sites> sites;
      sites.reserve(molecules.size());
      for (const Molecule& molecule : molecules) sites.push_back(own.sites(molecule));
      return surface_of_sites(sites);
    };
    EnergySurface surface = surface_by(model);
    if constexpr (requires { model.with_generic_cations(); }) {
      const auto is_lone = [](const Molecule& own) { return own.atoms.size() == 1; };
      if (std::any_of(molecules.begin(), molecules.end(), is_lone))
        surface.earlier = std::make_shared<EnergySurface>(surface_by(model.with_generic_cations()));
    }
    return surface;
  } else {
    const auto shared =
        std::make_shared<const std::pair<Model, std::vector<Molecule>>>(model, molecules);
    const auto maker = [shared](const SpaceGroup& group, const std::vector<int>& kinds) {
      return [shared, group, kinds, freedom = Freedom<3>(group)](const Placement<3>& placement,
                                                                 Gradient& gradient) {
        const auto value = [&](const Placement<3>& at) {
          return shared->first(shared->second, packing_of(group, kinds, at, 0));
        };
        gradient.clear(kinds.size());
        if (!is_roomy(placement.lattice, group.order())) return collapsed;
        if constexpr (EnergyFunction<Model, Energy>) {
          return take_gradient(value(placement), kinds.size(), gradient);
        } else {
          differentiate(value, freedom, placement, gradient);
          return value(placement);
        }
      };
    };
    return {maker, maker};
  }
}

/// A model of any type. It refers to the model, which must outlive it.
struct AnyModel {
  std::function<EnergySurface(const std::vector<Molecule>&)> surface;
  std::function<std::vector<std::string>(const Molecule&)> warnings;
  std::function<Sites(const Molecule&)> sites{};  // if it has them
  std::function<double(const Molecule&)> charge_scale = [](const Molecule&) { return 1.0; };

  template <EnergyModel Model>
  static AnyModel of(const Model& model) {
    AnyModel any{
        [&model](const std::vector<Molecule>& molecules) { return surface_of(model, molecules); },
        [&]([[maybe_unused]] const Molecule& molecule) {
          std::vector<std::string> all;
          if constexpr (requires { model.warnings(molecule); }) {
            for (const auto& warning : model.warnings(molecule)) all.emplace_back(warning);
          }
          return all;
        }};
    if constexpr (SiteModel<Model>)
      any.sites = [&model](const Molecule& molecule) { return model.sites(molecule); };
    if constexpr (requires(const Molecule& molecule) { model.charge_scale(molecule); })
      any.charge_scale = [&model](const Molecule& molecule) {
        return model.charge_scale(molecule);
      };
    return any;
  }
};

}  // namespace etr::detail
