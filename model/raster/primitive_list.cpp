#include "ropsim/raster/primitive_list.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "ropsim/raster/coverage.h"

namespace ropsim::raster {
namespace {

using Corners = std::array<const ScreenVertex*, 3>;

/// What the lines and points of an unfilled triangle inherit from it.
struct Face {
  bool is_back = false;
  float depth_bias = 0;
};

bool is_in_guard_band(const ScreenVertex& vertex) {
  return std::abs(vertex.x) <= kGuardBand && std::abs(vertex.y) <= kGuardBand;
}

FixedPoint position_of(const ScreenVertex& vertex) { return snap(vertex.x, vertex.y); }

float rhw_of(const ScreenVertex& vertex) { return std::isnormal(vertex.rhw) ? vertex.rhw : 1; }

/// 0 for equal infinities too, so that any constant stays as it is.
template <typename Real>
Real change(Real from, Real to) {
  return from == to ? 0 : to - from;
}

/// How the weights of the second and third corner change across the screen.
struct WeightSlopes {
  std::array<double, 2> x{};
  std::array<double, 2> y{};

  Gradient of(double first, double second) const {
    return {static_cast<float>(x[0] * first + x[1] * second),
            static_cast<float>(y[0] * first + y[1] * second)};
  }
};

WeightSlopes triangle_slopes(const FixedTriangle& corners) {
  const auto& [a, b, c] = corners;
  const double scale = kSubpixels / static_cast<double>(signed_area(corners));
  const auto scaled = [scale](int64_t length) { return static_cast<double>(length) * scale; };
  return {{scaled(c.y - a.y), scaled(a.y - b.y)}, {scaled(a.x - c.x), scaled(b.x - a.x)}};
}

double slope_over(int64_t length) {
  return length == 0 ? 0 : kSubpixels / static_cast<double>(length);
}

/// Values are most precise near the origin, so it goes to the corner nearest the screen's.
void put_nearest_first(Corners& corners, FixedTriangle& positions) {
  const auto key = [](FixedPoint at) { return std::pair(std::abs(at.x) + std::abs(at.y), at.x); };
  size_t nearest = key(positions[1]) < key(positions[0]) ? 1 : 0;
  if (key(positions[2]) < key(positions[nearest])) nearest = 2;
  const size_t second = nearest == 2 ? 0 : nearest + 1, third = 3 - nearest - second;
  corners = {corners[nearest], corners[second], corners[third]};
  positions = {positions[nearest], positions[second], positions[third]};
}

/// In place, since copying what was just written field by field stalls the processor.
void interpolate(const Corners& corners, FixedPoint origin, const WeightSlopes& slopes,
                 Interpolants& result) {
  const std::array<double, 3> rhw = {rhw_of(*corners[0]), rhw_of(*corners[1]), rhw_of(*corners[2])};
  result.origin_x = static_cast<float>(origin.x) / kSubpixels;
  result.origin_y = static_cast<float>(origin.y) / kSubpixels;
  result.in_perspective = rhw[0] != rhw[1] || rhw[0] != rhw[2];
  result.weights = {slopes.of(result.in_perspective ? rhw[1] : 1, 0),
                    slopes.of(0, result.in_perspective ? rhw[2] : 1)};
  result.rhw = static_cast<float>(rhw[0]);
  result.rhw_gradient = slopes.of(rhw[1] - rhw[0], rhw[2] - rhw[0]);
  result.z = corners[0]->z;
  result.z_gradient =
      slopes.of(change<double>(result.z, corners[1]->z), change<double>(result.z, corners[2]->z));
}

}  // namespace

class PrimitiveList::Setup {
 public:
  Setup(const RasterState& state, std::shared_ptr<const FragmentShader> shader)
      : wrapped_(shader->wrapped_inputs()) {
    set_.state = state;
    set_.inputs = shader->inputs();
    set_.traits = shader->traits();
    set_.shader = std::move(shader);
    set_.varyings.reserve(std::popcount(set_.inputs));
    for (VaryingSet left = set_.inputs & varying_range(0, kVaryingZ); left != 0; left &= left - 1) {
      offsets_[set_.varyings.size()] = ScreenVertex::offset_of(std::countr_zero(left));
      set_.varyings.push_back(std::countr_zero(left));
    }
  }

  const PrimitiveSet& set() const { return set_; }
  size_t size() const { return set_.primitives.size() + empty_; }
  size_t rejected() const { return rejected_; }

  void reserve(size_t count) {
    set_.primitives.reserve(count);
    set_.planes.reserve(count * set_.varyings.size());
  }

  template <typename... Vertices>
  bool admit(const Vertices&... vertices) {
    const bool is_valid = (is_in_guard_band(vertices) && ...);
    if (!is_valid) ++rejected_;
    return is_valid;
  }

  [[gnu::flatten]] void add_triangle(const ScreenVertex& a, const ScreenVertex& b,
                                     const ScreenVertex& c, EdgeFlags edges) {
    const Corners given = {&a, &b, &c};
    const RasterState& state = set_.state;
    Corners corners = given;
    FixedTriangle positions = {position_of(*given[0]), position_of(*given[1]),
                               position_of(*given[2])};
    const int64_t area = signed_area(positions);
    if (area == 0) return add_empty();
    if (state.cull_mode == (area > 0 ? kCullClockwise : kCullCounterClockwise)) return;

    const bool is_outline = state.fill_mode == kFillWireframe || state.fill_mode == kFillPoint;
    Coverage coverage = cover_triangle(positions, state.multisample_antialias);
    const bool is_tiny = !coverage.per_sample && fits_window(coverage.bounds);
    coverage.bounds = coverage.bounds.intersect(state.scissor);
    uint16_t window = 0;
    if (!is_outline) {
      if (coverage.bounds.empty()) return add_empty();
      if (is_tiny && (window = cover_window(coverage)) == 0) return add_empty();
    }
    put_nearest_first(corners, positions);
    Primitive& primitive = set_.primitives.emplace_back(blank_);
    interpolate(corners, positions[0], triangle_slopes(positions), primitive.interpolants);
    const Face face{area < 0, depth_bias(primitive.interpolants.z_gradient)};
    if (is_outline) {
      set_.primitives.pop_back();
      return add_outline(given, edges, face);
    }
    primitive.window = window;
    finish(primitive, coverage, face, corners, wrapped_);
  }

  void add_line(const ScreenVertex& from, const ScreenVertex& to, bool last_pixel, Face face) {
    const FixedPoint start = position_of(from);
    const FixedPoint end = position_of(to);
    WeightSlopes slopes;
    if (is_x_major(start, end)) {
      slopes.x[0] = slope_over(end.x - start.x);
    } else {
      slopes.y[0] = slope_over(end.y - start.y);
    }
    const Corners corners = {&from, &to, &from};
    add(cover_line(start, end, last_pixel), start, slopes, face, corners, wrapped_);
  }

  void add_point(const ScreenVertex& centre, float size, Face face) {
    const auto half = [size](float scale) -> double {
      return size > 0 ? std::min(std::max(size * scale, std::min(size, 1.0F)), kGuardBand) / 2 : 0;
    };
    const double half_x = half(set_.state.point_scale_x), half_y = half(set_.state.point_scale_y);
    const FixedPoint low = snap(centre.x - half_x, centre.y - half_y);
    const FixedPoint high = snap(centre.x + half_x, centre.y + half_y);
    std::array<ScreenVertex, 3> vertices = {centre, centre, centre};
    const VaryingSet replaced = set_.state.point_sprites ? set_.traits.coordinates : 0;
    for (VaryingSet left = replaced & set_.inputs; left != 0; left &= left - 1) {
      const uint32_t varying = std::countr_zero(left), channel = varying % 4;
      for (uint32_t corner = 0; corner < 3; ++corner) {
        vertices[corner].set_varying(varying, channel == 3 || channel + 1 == corner ? 1 : 0);
      }
    }
    const Corners corners = {&vertices[0], &vertices[1], &vertices[2]};
    const WeightSlopes slopes{{slope_over(high.x - low.x), 0}, {0, slope_over(high.y - low.y)}};
    add(cover_box(low, high, set_.state.multisample_antialias), low, slopes, face, corners, 0);
  }

 private:
  float depth_bias(Gradient z) const {
    const float slope = std::max(std::abs(z.x), std::abs(z.y));
    const float scale = set_.state.slope_scale_depth_bias;
    return (scale != 0 ? slope * scale : 0) + set_.state.depth_bias;
  }

  [[gnu::noinline]] void add_outline(const Corners& corners, EdgeFlags edges, Face face) {
    for (size_t i = 0; i < 3; ++i) {
      if ((edges >> i & 1) == 0) continue;
      if (set_.state.fill_mode == kFillPoint) {
        add_point(*corners[i], set_.state.fill_point_size, face);
      } else {
        add_line(*corners[i], *corners[(i + 1) % 3], false, face);
      }
    }
  }

  void add_empty() {
    ++empty_;
    ++(set_.primitives.empty() ? set_.empty_first : set_.primitives.back().empty_after);
  }

  void add(Coverage coverage, FixedPoint origin, const WeightSlopes& slopes, Face face,
           const Corners& corners, VaryingSet wrapped) {
    coverage.bounds = coverage.bounds.intersect(set_.state.scissor);
    Primitive& primitive = set_.primitives.emplace_back();
    interpolate(corners, origin, slopes, primitive.interpolants);
    finish(primitive, coverage, face, corners, wrapped);
  }

  void finish(Primitive& primitive, const Coverage& coverage, Face face, const Corners& corners,
              VaryingSet wrapped) {
    primitive.coverage = coverage;
    primitive.interpolants.back_face = face.is_back;
    primitive.interpolants.depth_bias = face.depth_bias;
    primitive.interpolants.first_plane = set_.planes.size();
    if (coverage.bounds.empty()) return;
    for (size_t i = 0, count = set_.varyings.size(); i < count; ++i) {
      const auto at = [&](size_t corner) { return corners[corner]->at_offset(offsets_[i]); };
      VaryingPlane& plane = set_.planes.emplace_back();
      plane.base = at(0);
      plane.delta = {change(at(0), at(1)), change(at(0), at(2))};
      if (wrapped == 0 || (wrapped >> set_.varyings[i] & 1) == 0) continue;
      for (float& delta : plane.delta) delta -= std::nearbyint(delta);
    }
  }

  PrimitiveSet set_;
  VaryingSet wrapped_;
  std::array<uint8_t, kVaryingZ> offsets_{};  // Of the set's varyings.
  Primitive blank_;  // Copying it is faster than the string instruction that would zero one.
  size_t empty_ = 0;
  size_t rejected_ = 0;
};

PrimitiveList::PrimitiveList(const RasterState& state, std::shared_ptr<const FragmentShader> shader)
    : setup_(std::make_unique<Setup>(state, std::move(shader))) {}

PrimitiveList::~PrimitiveList() = default;

void PrimitiveList::add_triangle(const ScreenVertex& a, const ScreenVertex& b,
                                 const ScreenVertex& c, EdgeFlags edges) {
  if (setup_->admit(a, b, c)) setup_->add_triangle(a, b, c, edges);
}

void PrimitiveList::add_line(const ScreenVertex& from, const ScreenVertex& to) {
  if (setup_->admit(from, to)) setup_->add_line(from, to, setup_->set().state.last_pixel, {});
}

void PrimitiveList::add_point(const ScreenVertex& centre, float size) {
  if (setup_->admit(centre)) setup_->add_point(centre, size, {});
}

size_t PrimitiveList::size() const { return setup_->size(); }

size_t PrimitiveList::rejected() const { return setup_->rejected(); }

void PrimitiveList::reserve(size_t count) { setup_->reserve(count); }

const PrimitiveSet& PrimitiveList::set() const { return setup_->set(); }

ShaderTraits PrimitiveList::traits() const { return set().traits; }

std::unique_ptr<QuadStream> RasterPrimitives::rasterize(const QuadFormat& format) const {
  return make_quad_stream(set(), format);
}

}  // namespace ropsim::raster
