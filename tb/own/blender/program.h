#pragma once

#include "tb/own/blender/design.h"

namespace ropsim::custom {

/// The main() of a bench that ropsim_add_blend_bench makes. Its exit status is as ropsim's.
int run_program(const Declaration& declaration, int argc, char** argv);

}  // namespace ropsim::custom
