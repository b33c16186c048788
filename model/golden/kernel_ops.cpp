#include "ropsim/golden/quad_ops.h"

namespace ropsim {

std::unique_ptr<QuadOps> make_kernel_ops(const PipeState& state) {
  return make_reference_ops(state);
}

}  // namespace ropsim
