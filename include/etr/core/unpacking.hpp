// A structured binding names every member, so a new member would break programs that unpack a
// released struct. One that has grown lists the members that it had, and unpacks to just those.
#pragma once

#include <cstddef>
#include <tuple>
#include <type_traits>
#include <utility>

namespace etr {
namespace detail {

template <class T>
concept Grown = !std::is_const_v<T> && requires { T::released_members(); };

}  // namespace detail

template <std::size_t Place, class T>
  requires detail::Grown<std::remove_cvref_t<T>>
auto&& get(T&& whole) {
  return std::forward<T>(whole).*std::get<Place>(std::remove_cvref_t<T>::released_members());
}

}  // namespace etr

// NOLINTBEGIN(cert-dcl58-cpp): only for this library's types
template <etr::detail::Grown T>
struct std::tuple_size<T> : std::tuple_size<decltype(T::released_members())> {};

template <std::size_t Place, etr::detail::Grown T>
struct std::tuple_element<Place, T>
    : std::remove_reference<decltype(etr::get<Place>(std::declval<T&>()))> {};
// NOLINTEND(cert-dcl58-cpp)
