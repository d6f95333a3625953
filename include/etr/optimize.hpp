// The black-box optimiser: etr::minimize, etr::maximize, etr::Optimizer and their components.
#pragma once

#include "etr/search/likelihood_step.hpp"
#include "etr/search/minimize.hpp"
#include "etr/search/paper_method.hpp"
#include "etr/torus/langevin.hpp"
