// Reading shapes and molecules, writing packings, checkpoints and traces. The result file needs
// nlohmann-json, and so has headers of its own: io/json_writer.hpp, io/json_reader.hpp and
// io/write.hpp. So have io/cif.hpp, which needs gemmi, and io/full_symmetry.hpp, which needs
// spglib.
#pragma once

#include "etr/io/certificate.hpp"
#include "etr/io/components.hpp"
#include "etr/io/conformers.hpp"
#include "etr/io/crystal.hpp"
#include "etr/io/dump.hpp"
#include "etr/io/find.hpp"
#include "etr/io/html.hpp"
#include "etr/io/landscape.hpp"
#include "etr/io/merge.hpp"
#include "etr/io/pattern.hpp"
#include "etr/io/simulated.hpp"
#include "etr/io/state.hpp"
#include "etr/io/text.hpp"
#include "etr/io/trace.hpp"
