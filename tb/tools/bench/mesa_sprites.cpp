#include "tb/tools/bench/mesa_sprites.h"

#include <GL/osmesa.h>

#include <cmath>
#include <cstdlib>
#include <fstream>
#include <stdexcept>

#include "ropsim/core/color.h"
#include "ropsim/core/registers.h"
#include "ropsim/trace/apitrace_reader.h"

namespace ropsim::bench {
namespace {

/// x, y, z, rhw, a D3DCOLOR, u, v
constexpr int kVertexBytes = 28;
constexpr int kColorOffset = 16;
constexpr int kCoordinateOffset = 20;

std::string gl_string(GLenum name) { return reinterpret_cast<const char*>(glGetString(name)); }

}  // namespace

MesaSprites::MesaSprites(const std::filesystem::path& capture) {
  open_context();
  std::ifstream file(capture, std::ios::binary);
  Diagnostics diagnostics;
  apitrace::Reader reader(file, capture.string(), diagnostics);
  while (const std::optional<apitrace::Call> call = reader.next()) take(*call);
}

MesaSprites::~MesaSprites() { OSMesaDestroyContext(context_); }

std::string MesaSprites::renderer() {
  return gl_string(GL_RENDERER) + ", " + gl_string(GL_VERSION);
}

void MesaSprites::open_context() {
  setenv("LP_NUM_THREADS", "0", 1);  // It rasterizes on the calling thread.
  const auto width = static_cast<int>(picture_.desc.width);
  const auto height = static_cast<int>(picture_.desc.height);
  context_ = OSMesaCreateContextExt(OSMESA_BGRA, 24, 8, 0, nullptr);
  if (context_ == nullptr ||
      OSMesaMakeCurrent(context_, picture_.bytes.data(), GL_UNSIGNED_BYTE, width, height) == 0 ||
      !renderer().starts_with("llvmpipe")) {
    throw std::runtime_error("Mesa offers no llvmpipe context");
  }
  // Direct3D's pixel centres lie on integers, and its first row is the first in memory.
  glMatrixMode(GL_PROJECTION);
  glOrtho(-0.5, width - 0.5, -0.5, height - 0.5, 0, -1);
  for (const GLenum feature : {GL_TEXTURE_2D, GL_BLEND, GL_DEPTH_TEST}) glEnable(feature);
  for (const GLenum array : {GL_VERTEX_ARRAY, GL_COLOR_ARRAY, GL_TEXTURE_COORD_ARRAY}) {
    glEnableClientState(array);
  }
  glDisable(GL_DITHER);
  glDepthFunc(GL_LEQUAL);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
}

void MesaSprites::take(const apitrace::Call& call) {
  const std::string& name = call.function->name;
  if (name == "memcpy") {
    const auto side = static_cast<int>(std::lround(std::sqrt(call[1].bytes().size() / 4)));
    glTexImage2D(GL_TEXTURE_2D, texture_levels_++, GL_RGBA8, side, side, 0, GL_BGRA,
                 GL_UNSIGNED_BYTE, call[1].bytes().data());
  } else if (name.ends_with("::Clear")) {
    frames_.push_back({call[4].u32(), {}});
  } else if (name.ends_with("::SetRenderState") &&
             call[1].u32() == static_cast<uint32_t>(Reg::kDestBlend)) {
    adds_ = call[2].u32() == static_cast<uint32_t>(BlendFactor::kOne);
  } else if (name.ends_with("::DrawPrimitiveUP") && !frames_.empty()) {
    frames_.back().draws.push_back({adds_, call[3].data});
  }
}

void MesaSprites::draw_frames() const {
  for (const Frame& frame : frames_) {
    const Color background = color_from_argb(frame.background);
    glClearColor(background.r, background.g, background.b, background.a);
    glDepthMask(GL_TRUE);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glDepthMask(GL_FALSE);
    for (const auto& [adds, vertices] : frame.draws) {
      glBlendFunc(GL_SRC_ALPHA, adds ? GL_ONE : GL_ONE_MINUS_SRC_ALPHA);
      glVertexPointer(3, GL_FLOAT, kVertexBytes, vertices.data());
      glColorPointer(GL_BGRA, GL_UNSIGNED_BYTE, kVertexBytes, vertices.data() + kColorOffset);
      glTexCoordPointer(2, GL_FLOAT, kVertexBytes, vertices.data() + kCoordinateOffset);
      glDrawArrays(GL_TRIANGLES, 0, static_cast<int>(vertices.size() / kVertexBytes));
    }
    glFinish();
  }
}

}  // namespace ropsim::bench
