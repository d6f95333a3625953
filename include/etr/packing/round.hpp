#include "etr/packing/thread_backend.hpp"  // This path was released, so it stays.
