// The parser of CIF has a translation unit of its own, which is C++17, as Clang needs it.
#pragma once

#include <etr/io/text/cif_block.hpp>

namespace etr_pack {

std::vector<etr::detail::CifBlock> cif_blocks(const std::string& text, std::size_t most);

}  // namespace etr_pack
