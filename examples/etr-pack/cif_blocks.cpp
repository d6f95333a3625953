#include <etr/io/text/cif_parser.hpp>

#include "cif_blocks.hpp"

std::vector<etr::detail::CifBlock> etr_pack::cif_blocks(const std::string& text, std::size_t most) {
  return etr::detail::parse_cif_blocks(text, most);
}
