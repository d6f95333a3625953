// Powder patterns: etr::simulate, etr::solve and etr::match. Their files are in io/pattern.hpp.
#pragma once

#include "etr/diffraction/simulate.hpp"
#include "etr/prediction/match.hpp"
#include "etr/prediction/solve.hpp"
