#include "etr/sweep/mpi_backend.hpp"  // This path was released, so it stays.
