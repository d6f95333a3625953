// The 17 plane groups, in the settings of the International Tables.
#pragma once

#include <array>

#include "etr/symmetry/setting.hpp"

namespace etr::detail {

inline constexpr std::array<Setting, 17> plane_group_table{{
    {1, "p1", "p111", ""},
    {2, "p2", "p211", "-x,-y"},
    {3, "pm", "p1m1", "-x,y"},
    {4, "pg", "p1g1", "-x,y+1/2"},
    {5, "cm", "c1m1", "-x,y x+1/2,y+1/2"},
    {6, "p2mm", "pmm", "-x,-y -x,y"},
    {7, "p2mg", "pmg", "-x,-y -x+1/2,y"},
    {8, "p2gg", "pgg", "-x,-y -x+1/2,y+1/2"},
    {9, "c2mm", "cmm", "-x,-y -x,y x+1/2,y+1/2"},
    {10, "p4", "p411", "-y,x"},
    {11, "p4mm", "p4m", "-y,x -x,y"},
    {12, "p4gm", "p4g", "-y,x -x+1/2,y+1/2"},
    {13, "p3", "p311", "-y,x-y"},
    {14, "p3m1", "", "-y,x-y -y,-x"},
    {15, "p31m", "", "-y,x-y y,x"},
    {16, "p6", "p611", "x-y,x"},
    {17, "p6mm", "p6m", "x-y,x y,x"},
}};

}  // namespace etr::detail
