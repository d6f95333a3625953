#include "etr/core/index.hpp"  // This path was released, so it stays.
