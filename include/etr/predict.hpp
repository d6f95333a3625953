// Crystals of rigid molecules, ranked by lattice energy: etr::predict, etr::relax,
// etr::lattice_energy and etr::Comparison.
#pragma once

#include "etr/molecule/pentacene.hpp"
#include "etr/packing/deformations.hpp"
#include "etr/prediction/comparison.hpp"
#include "etr/prediction/relax.hpp"
#include "etr/prediction/sweep.hpp"
