// The part of the compiled library with powder patterns.
#define ETR_DEFINE_POWDER

#include <etr/powder.hpp>
