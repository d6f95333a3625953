// Crystals of molecules, ranked by lattice energy: etr::predict, etr::relax, etr::find_conformers,
// etr::lattice_energy and etr::Comparison.
#pragma once

#include "etr/crystal/comparison.hpp"
#include "etr/crystal/given_crystal.hpp"
#include "etr/molecule/hydrogens.hpp"
#include "etr/molecule/pentacene.hpp"
#include "etr/packing/deformations.hpp"
#include "etr/prediction/catalogue.hpp"
#include "etr/prediction/handedness.hpp"
#include "etr/prediction/relax.hpp"
#include "etr/prediction/sweep.hpp"
