#include "etr/sweep/thread_backend.hpp"  // This path was released, so it stays.
