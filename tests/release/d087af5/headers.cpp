// The public headers and names that 0d43877 did not have. CI also compiles each paragraph alone.
// etr/io/cif.hpp, which Clang cannot read with Debian's gemmi, is in reading.cpp.

#include <etr/backend/mpi.hpp>
using etr::Ranks;

#include <etr/core/index.hpp>
using etr::Index, etr::Archive;

#include <etr/core/random.hpp>
using etr::RandomStream;

#include <etr/core/space.hpp>
using etr::PlaneOrSpace, etr::Vector, etr::Matrix, etr::Points;

#include <etr/core/unpacking.hpp>
using etr::get;

#include <etr/energy/charges.hpp>
using etr::built_in_charges, etr::given_charges;

#include <etr/energy/force_field.hpp>
using etr::Exp6Set, etr::exp6_set_names, etr::ForceField;

#include <etr/energy/lattice_energy.hpp>
using etr::lattice_energy;

#include <etr/energy/model.hpp>
using etr::Exp6, etr::InteractionSite, etr::Energy, etr::SiteModel, etr::EnergyFunction,
    etr::EnergyModel;

#include <etr/geometry/limits.hpp>
using etr::most_bodies;

#include <etr/geometry/mixture.hpp>
using etr::Kind, etr::Mixture;

#include <etr/geometry/shape.hpp>
using etr::scaled, etr::rounded;

#include <etr/io/components.hpp>
using etr::ComponentOptions, etr::ComponentInput, etr::parse_components, etr::read_components,
    etr::Component, etr::EnergyUnit;

#include <etr/io/crystal.hpp>
using etr::write_airss;

#include <etr/io/crystals/res.hpp>
using etr::write_res, etr::write_airss;

#include <etr/io/crystals/symmetry.hpp>
using etr::symmetry_tolerance;

#include <etr/io/files.hpp>
using etr::Replacement, etr::replace_file;

#include <etr/io/find.hpp>
using etr::find_input;

#include <etr/io/full_symmetry.hpp>
using etr::full_symmetry, etr::add_full_symmetry, etr::symmetry_tolerance;

#include <etr/io/molecules/cif_crystal.hpp>
using etr::CifCrystal;

#include <etr/io/molecules/records.hpp>
using etr::EnergyUnit, etr::energy_unit_names;

#include <etr/io/read.hpp>
using etr::InputOptions, etr::parse_input_with;

#include <etr/io/report.hpp>
using etr::report_of, etr::molecules_of;

#include <etr/io/text.hpp>
using etr::parse_number, etr::printable, etr::suggestion;

#include <etr/io/write.hpp>
using etr::OutputOptions, etr::output_format, etr::check_output, etr::output_warning,
    etr::write_output;

#include <etr/molecule/component.hpp>
using etr::Component;

#include <etr/molecule/hydrogens.hpp>
using etr::set_neutron_lengths;

#include <etr/molecule/molecule.hpp>
using etr::PointCharge;

#include <etr/packing/options.hpp>
using etr::FullSymmetry;

#include <etr/packing/packing.hpp>
using etr::PlacedBody;

#include <etr/packing/thread_backend.hpp>
using etr::ThreadBackend;

#include <etr/prediction/comparison.hpp>
using etr::Comparison, etr::matching_rmsd;

#include <etr/prediction/given_crystal.hpp>
using etr::GivenCrystal, etr::in_terms_of;

#include <etr/prediction/options.hpp>
using etr::PredictOptions, etr::Prediction, etr::matching_rmsd;

#include <etr/prediction/relax.hpp>
using etr::relax, etr::lattice_energy;

#include <etr/prediction/sweep.hpp>
using etr::Composition, etr::CrystalSweep, etr::predict, etr::ForceField, etr::ThreadBackend;

#include <etr/search/descent.hpp>
using etr::Probes, etr::Descent, etr::NoDescent;

#include <etr/search/domain.hpp>
using etr::integer, etr::unbounded;

#include <etr/search/penalty.hpp>
using etr::Penalty, etr::NoPenalty, etr::AugmentedLagrangian;

#include <etr/search/quasi_newton.hpp>
using etr::QuasiNewton;

#include <etr/search/run/pool.hpp>
using etr::Proposal;

#include <etr/symmetry/group.hpp>
using etr::names_plane_groups;

#include <etr/optimize.hpp>
using etr::integer, etr::unbounded, etr::Proposal, etr::QuasiNewton, etr::AugmentedLagrangian;

#include <etr/pack.hpp>
using etr::Mixture, etr::scaled, etr::rounded, etr::neighbours, etr::PaperSettings;

#include <etr/predict.hpp>
using etr::predict, etr::relax, etr::lattice_energy, etr::Comparison, etr::CrystalSweep,
    etr::ForceField, etr::built_in_charges, etr::set_neutron_lengths, etr::pentacene,
    etr::Deformations, etr::polish, etr::overlaps, etr::groups, etr::ThreadBackend;

#include <etr/io.hpp>
using etr::read_components, etr::find_input, etr::write_airss, etr::report_of, etr::replace_file,
    etr::parse_number;

int main() {}
