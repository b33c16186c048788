#pragma once

// The ports that a user's Verilated blender may lack.
namespace ropsim::custom {

// clang-format off
template <typename Model> concept HasReadyIn = requires(Model m) { m.ready_i; };
template <typename Model> concept HasReadyOut = requires(Model m) { m.ready_o; };
template <typename Model> concept HasFormat = requires(Model m) { m.format_i; };
template <typename Model> concept HasBlendOp = requires(Model m) { m.blend_op_i; };
template <typename Model> concept HasBlendFactor = requires(Model m) { m.blend_factor_i; };
template <typename Model> concept HasSeparateAlpha = requires(Model m) { m.separate_alpha_i; };
template <typename Model> concept HasSrgbWrite = requires(Model m) { m.srgb_write_i; };
template <typename Model> concept HasDither = requires(Model m) { m.dither_i; };
template <typename Model> concept HasSecondSource = requires(Model m) { m.second_source_i; };
// clang-format on

}  // namespace ropsim::custom
