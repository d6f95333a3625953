#include <memory>

#include <etr/io/cif/gemmi_tables.hpp>
#include <etr/io/crystals/spglib.hpp>
#include <etr/io/files.hpp>

#ifdef ETR_ZLIB
#define ZLIB_CONST
#include <zlib.h>
#endif

#ifdef ETR_XTB
#include <etr/conformers/xtb.hpp>
#endif

#include "requests/libraries.hpp"

namespace etr_pack {

using etr::detail::refuse, etr::detail::require;

#ifdef ETR_ZLIB
/// A file may hold several members, one after another.
std::string gunzip(const std::string& name, std::string_view packed, std::size_t limit) {
  z_stream stream{};
  constexpr int with_gzip_header = 16 + MAX_WBITS;
  if (inflateInit2(&stream, with_gzip_header) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> ending(&stream, inflateEnd);
  stream.next_in =
      reinterpret_cast<const Bytef*>(packed.data());  // NOLINT(*-reinterpret-cast): bytes
  stream.avail_in = static_cast<uInt>(packed.size());
  std::string bytes;
  std::vector<Bytef> chunk(etr::detail::megabyte);
  while (true) {
    stream.next_out = chunk.data();
    stream.avail_out = static_cast<uInt>(chunk.size());
    const int status = inflate(&stream, Z_NO_FLUSH);
    require(status == Z_OK || status == Z_STREAM_END, name, ": the gzip data is ",
            status == Z_BUF_ERROR ? "cut short" : "damaged");
    bytes.append(chunk.begin(), chunk.end() - stream.avail_out);
    if (bytes.size() >= limit) return bytes;
    if (status == Z_OK) continue;
    if (!is_gzip(packed.substr(packed.size() - stream.avail_in))) return bytes;
    inflateReset(&stream);
  }
}
#else
std::string gunzip(const std::string& name, std::string_view /*packed*/, std::size_t /*limit*/) {
  refuse(name, ": this etr-pack was built without zlib, so unpack the file with gunzip first");
}
#endif

const etr::detail::GroupTables& group_tables() { return etr::detail::gemmi_tables; }

etr::detail::StandardCell standard_cell(etr::detail::AtomsInCell cell, double tolerance) {
  return etr::detail::standard_cell_by_spglib(std::move(cell), tolerance);
}

etr::AnyCalculator gfn2_xtb() {
#ifdef ETR_XTB
  return etr::Gfn2Xtb();
#else
  refuse(
      "--flexible needs GFN2-xTB, and this etr-pack was built without it: install libxtb "
      "(Debian's libxtb-dev, or conda-forge's xtb) and build it again, or use pip's etr-pack");
#endif
}

std::vector<Input> inputs_of_smiles(const std::string& /*word*/, const Request& /*request*/,
                                    std::vector<std::string>& /*warnings*/) {
  return {};
}

}  // namespace etr_pack
