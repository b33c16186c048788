#include "ropsim/d3d9/lighting.h"

#include <algorithm>
#include <limits>

namespace ropsim::d3d9 {

Lighting::Lighting(const DeviceState& state, bool has_diffuse, bool has_specular)
    : material_(state.material),
      ambient_(to_vector(color_from_argb(state.render[kRsAmbient]))),
      local_viewer_(state.is_on(kRsLocalViewer)),
      specular_enable_(state.is_on(kRsSpecularEnable)) {
  const auto source_in = [&](RenderState which) {
    if (!state.is_on(kRsColorVertex)) return kSourceMaterial;
    if (state.render[which] == kSourceColor1 && has_diffuse) return kSourceColor1;
    return state.render[which] == kSourceColor2 && has_specular ? kSourceColor2 : kSourceMaterial;
  };
  diffuse_source_ = source_in(kRsDiffuseMaterialSource);
  specular_source_ = source_in(kRsSpecularMaterialSource);
  ambient_source_ = source_in(kRsAmbientMaterialSource);
  emissive_source_ = source_in(kRsEmissiveMaterialSource);

  const Matrix& view = state.transform(kTransformView);
  for (const uint32_t index : state.enabled_lights) {
    const Light& light = state.lights.at(index);
    if (light.type < kLightPoint || light.type > kLightDirectional) continue;
    PlacedLight placed{light, cosine(light.theta / 2), cosine(light.phi / 2)};
    placed.position = with_w(light.position, 1) * view;
    placed.direction = direction_of(with_w(light.direction, 0) * view);
    lights_.push_back(placed);
  }
}

float Lighting::attenuation(const PlacedLight& light, const Vec4& to_light, float distance) {
  if (distance > light.range) return 0;
  const float divisor = dot3(light.attenuation, {1, distance, distance * distance, 0});
  // Kept finite, so that a channel of zero stays zero.
  const float by_distance = std::min(1 / divisor, std::numeric_limits<float>::max());
  if (light.type != kLightSpot) return by_distance;
  const float cos_angle = -dot3(to_light, light.direction);
  if (cos_angle > light.cos_half_theta) return by_distance;
  if (cos_angle <= light.cos_half_phi) return 0;
  const float share =
      (cos_angle - light.cos_half_phi) / (light.cos_half_theta - light.cos_half_phi);
  return by_distance * power(share, light.falloff);
}

VertexColors Lighting::light(const Vec4& position, const Vec4& normal,
                             const VertexColors& given) const {
  Vec4 ambient = ambient_;
  Vec4 diffuse{};
  Vec4 specular{};
  const Vec4 from_viewer =
      local_viewer_ && specular_enable_ ? direction_of(position) : Vec4{0, 0, 1, 0};
  for (const PlacedLight& light : lights_) {
    Vec4 to_light = light.direction * -1;
    float strength = 1;
    if (light.type != kLightDirectional) {
      const Vec4 offset = light.position - position;
      to_light = direction_of(offset);
      strength = attenuation(light, to_light, length3(offset));
    }
    ambient = ambient + light.ambient * strength;
    const float facing = saturate(dot3(normal, to_light));
    if (facing == 0 || strength == 0) continue;
    diffuse = diffuse + light.diffuse * (facing * strength);
    if (!specular_enable_) continue;
    const float highlight = dot3(normal, direction_of(to_light - from_viewer));
    if (highlight > 0) {
      specular = specular + light.specular * (power(highlight, material_.power) * strength);
    }
  }

  const auto pick = [&](MaterialSource source, const Vec4& of_material) {
    if (source == kSourceMaterial) return of_material;
    return source == kSourceColor1 ? given.diffuse : given.specular;
  };
  const Vec4 surface = pick(diffuse_source_, material_.diffuse);
  const Vec4 lit = pick(emissive_source_, material_.emissive) +
                   pick(ambient_source_, material_.ambient) * ambient + surface * diffuse;
  return {with_w(lit, surface[3]), specular_enable_
                                       ? pick(specular_source_, material_.specular) * specular
                                       : given.specular};
}

}  // namespace ropsim::d3d9
