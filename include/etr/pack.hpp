// Densest packings of shapes and molecules: etr::pack, etr::polish and etr::overlaps.
#pragma once

#include "etr/geometry/curved.hpp"
#include "etr/geometry/polygons.hpp"
#include "etr/geometry/polyhedron.hpp"
#include "etr/geometry/solids.hpp"
#include "etr/molecule/pentacene.hpp"
#include "etr/molecule/shapes.hpp"
#include "etr/packing/deformations.hpp"
#include "etr/packing/sweep.hpp"
