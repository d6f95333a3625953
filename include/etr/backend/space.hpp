#include "etr/core/space.hpp"  // This path was released, so it stays.
