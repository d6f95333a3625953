#include "etr/crystal/packing.hpp"  // This path was released, so it stays.
