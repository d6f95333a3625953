#include "etr/core/random.hpp"  // This path was released, so it stays.
