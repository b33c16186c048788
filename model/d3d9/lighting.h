#pragma once

#include <vector>

#include "ropsim/d3d9/device_state.h"

namespace ropsim::d3d9 {

struct VertexColors {
  Vec4 diffuse;
  Vec4 specular;
};

/// The lights and the material of one draw, in camera space.
class Lighting {
 public:
  /// The flags say which colours the vertices have.
  Lighting(const DeviceState& state, bool has_diffuse, bool has_specular);

  /// Not yet clamped.
  VertexColors light(const Vec4& position, const Vec4& normal, const VertexColors& given) const;

 private:
  struct PlacedLight : Light {
    float cos_half_theta;
    float cos_half_phi;
  };

  static float attenuation(const PlacedLight& light, const Vec4& to_light, float distance);

  std::vector<PlacedLight> lights_;
  Material material_;
  Vec4 ambient_;
  bool local_viewer_;
  bool specular_enable_;
  MaterialSource diffuse_source_, specular_source_, ambient_source_, emissive_source_;
};

}  // namespace ropsim::d3d9
