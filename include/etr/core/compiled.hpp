// How a header leaves its costly functions to the compiled library, if ETR_COMPILED says that one
// is linked. Their definitions stand under ETR_DEFINE_<UNIT>, which only src/<unit>.cpp then sets.
#pragma once

#include <concepts>

/// An inline function instantiates all the Eigen that it uses, wherever its header is included.
/// This makes it a template, so that only its callers pay.
#define ETR_LAZY template <std::same_as<void>...>

#ifdef ETR_COMPILED
#define ETR_API
#define ETR_LAZY_API
/// A wheel has such a function once for each instruction set, in libraries of their own.
#define ETR_DISPATCHED [[gnu::visibility("default")]]
#else
#define ETR_API inline
#define ETR_LAZY_API ETR_LAZY
#define ETR_DISPATCHED
#define ETR_DEFINE_KERNELS
#define ETR_DEFINE_OPTIMIZER
#define ETR_DEFINE_SEARCHES
#define ETR_DEFINE_POWDER
#define ETR_DEFINE_FILES
#endif
