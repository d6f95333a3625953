// Every public header, with the names that it must bring. CI also compiles each paragraph alone.

#include <etr/backend/random.hpp>
using etr::RandomStream;

#include <etr/backend/space.hpp>
using etr::PlaneOrSpace, etr::Vector, etr::Matrix, etr::Points;

#include <etr/backend/support.hpp>
using etr::Index, etr::Archive;

#include <etr/geometry/polygons.hpp>
using etr::regular_polygon, etr::plane_shape_names, etr::plane_shape;

#include <etr/geometry/shape.hpp>
using etr::Part, etr::Shape, etr::convex_hull, etr::polygon, etr::balls, etr::disc, etr::sphere;

#include <etr/geometry/solids.hpp>
using etr::solid_names, etr::solid;

#include <etr/io/crystal.hpp>
using etr::write_cif, etr::write_res, etr::write_xyz, etr::write_poscar;

#include <etr/io/html.hpp>
using etr::write_html;

#include <etr/io/json_reader.hpp>
using etr::AnyReport, etr::parse_result, etr::read_result;

#include <etr/io/json_writer.hpp>
using etr::write_json;

#include <etr/io/obj.hpp>
using etr::write_obj;

#include <etr/io/read.hpp>
using etr::Input, etr::parse_input, etr::read_input;

#include <etr/io/report.hpp>
using etr::Report;

#include <etr/io/state.hpp>
using etr::Resumable, etr::state_of, etr::restore, etr::save, etr::load;

#include <etr/io/svg.hpp>
using etr::write_svg;

#include <etr/io/table.hpp>
using etr::write_table, etr::write_csv;

#include <etr/io/trace.hpp>
using etr::csv_trace;

#include <etr/molecule/checks.hpp>
using etr::is_chiral;

#include <etr/molecule/molecule.hpp>
using etr::atomic_number, etr::Atom, etr::Molecule;

#include <etr/molecule/pentacene.hpp>
using etr::pentacene;

#include <etr/molecule/shapes.hpp>
using etr::Outline, etr::MoleculeOptions, etr::Subject, etr::in_space, etr::as_monolayer;

#include <etr/packing/cuda_backend.hpp>
using etr::CudaBackend;

#include <etr/packing/deformations.hpp>
using etr::neighbours, etr::Deformations;

#include <etr/packing/mpi_backend.hpp>
using etr::MpiBackend, etr::ThreadBackend;

#include <etr/packing/options.hpp>
using etr::PackingObjective, etr::PackOptions, etr::Found, etr::GroupReport, etr::PackStop,
    etr::PackResult, etr::to_string;

#include <etr/packing/packing.hpp>
using etr::Copy, etr::Packing;

#include <etr/packing/polish.hpp>
using etr::polish;

#include <etr/packing/round.hpp>
using etr::ThreadBackend;

#include <etr/packing/sweep.hpp>
using etr::Sweep, etr::pack, etr::ThreadBackend, etr::polish, etr::overlaps, etr::groups;

#include <etr/packing/verify.hpp>
using etr::overlaps;

#include <etr/search/box_refinement.hpp>
using etr::BoxSettings, etr::BoxRefinement;

#include <etr/search/chart_refinement.hpp>
using etr::ChartRefinement;

#include <etr/search/domain.hpp>
using etr::Variable, etr::bounded, etr::periodic, etr::fixed, etr::Domain;

#include <etr/search/likelihood_step.hpp>
using etr::LikelihoodStep;

#include <etr/search/method.hpp>
using etr::Method, etr::SearchMethod;

#include <etr/search/minimize.hpp>
using etr::minimize, etr::maximize;

#include <etr/search/momentum_step.hpp>
using etr::MomentumStep;

#include <etr/search/objective.hpp>
using etr::PointObjective, etr::PointConstraints, etr::Batch, etr::batch, etr::Batched,
    etr::Objective, etr::Constraints, etr::equal_to_zero, etr::all_of;

#include <etr/search/optimizer.hpp>
using etr::Optimizer;

#include <etr/search/options.hpp>
using etr::Goal, etr::Stop, etr::Result, etr::Progress, etr::Next, etr::Options, etr::to_string;

#include <etr/search/paper_method.hpp>
using etr::PaperSettings, etr::PaperSearch, etr::PaperMethod, etr::paper_method;

#include <etr/search/ranking.hpp>
using etr::Score, etr::Ranking, etr::FeasibilityRanking, etr::RelaxedRanking;

#include <etr/search/selection.hpp>
using etr::Selection, etr::AdaptiveQuantile, etr::LogRankSelection;

#include <etr/search/stage.hpp>
using etr::Region, etr::Generation, etr::Snapshot, etr::Stage, etr::Exploration;

#include <etr/search/step.hpp>
using etr::Evidence, etr::StepRule, etr::TrustRegionStep;

#include <etr/search/torus_search.hpp>
using etr::Boundary, etr::TorusSettings, etr::TorusSearch;

#include <etr/symmetry/group.hpp>
using etr::Group, etr::PlaneGroup, etr::SpaceGroup, etr::groups;

#include <etr/symmetry/operation.hpp>
using etr::Operation;

#include <etr/torus/distribution.hpp>
using etr::TorusPoints, etr::to_torus, etr::to_angles, etr::CircularParameters,
    etr::TorusDistribution;

#include <etr/torus/fit.hpp>
using etr::FitOptions, etr::fit;

#include <etr/torus/gibbs.hpp>
using etr::Sampler, etr::GibbsSampler, etr::sample;

#include <etr/torus/langevin.hpp>
using etr::LangevinSampler;

#include <etr/torus/model.hpp>
using etr::Model, etr::parameter_count;

#include <etr/version.hpp>
using etr::version;

#include <etr/optimize.hpp>
using etr::minimize, etr::maximize, etr::Optimizer, etr::LikelihoodStep, etr::paper_method,
    etr::LangevinSampler, etr::fit, etr::sample;

#include <etr/pack.hpp>
using etr::pack, etr::polish, etr::overlaps, etr::Sweep, etr::regular_polygon, etr::solid,
    etr::pentacene, etr::in_space, etr::Deformations;

#include <etr/io.hpp>
using etr::read_input, etr::save, etr::write_cif, etr::write_html, etr::write_svg, etr::write_obj,
    etr::write_table, etr::csv_trace;

int main() {}
