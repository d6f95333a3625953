// The way into the searches. It includes nothing, so code for any processor can use it.
#pragma once

namespace etr_pack {

struct Searches;

const Searches& searches();

}  // namespace etr_pack
