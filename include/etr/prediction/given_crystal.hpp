#include "etr/crystal/given_crystal.hpp"  // This path was released, so it stays.
