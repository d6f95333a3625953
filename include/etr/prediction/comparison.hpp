#include "etr/crystal/comparison.hpp"  // This path was released, so it stays.
