#pragma once

#include <string>

#include "ropsim/run/input.h"
#include "ropsim/run/monitor.h"

namespace ropsim {

/// What `ropsim info` prints: the states and shaders that an input uses, and what of it cannot be
/// replayed. A capture is not rasterized.
std::string survey_input(const Input& input, Diagnostics& diagnostics, Monitor& monitor);

/// The assembly text of the shader that a call of a capture makes, or of those that it draws with.
/// `diagnostics` hears only of a bad one. Throws InputError if the call has none.
std::string shader_text(const Input& input, uint64_t call, Diagnostics& diagnostics,
                        Monitor& monitor);

}  // namespace ropsim
