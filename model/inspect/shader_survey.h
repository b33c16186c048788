#pragma once

#include <map>
#include <string>

#include "ropsim/d3d9/shader_listener.h"

namespace ropsim {

/// Collects a row for each shader of a capture.
class ShaderTable final : public d3d9::ShaderListener {
 public:
  void made(const d3d9::ShaderCode& code, std::span<const uint8_t> tokens) override;
  void used(const d3d9::ShaderCode& code, uint64_t call) override;

  /// Empty if there is no shader.
  std::string text() const;

 private:
  struct Row {
    std::string summary;
    uint64_t draws = 0;
    uint64_t first_draw = 0;
  };

  std::map<uint64_t, Row> rows_;  // By the call that made the shader.
};

/// Collects the assembly text of the shaders that one call makes or draws with.
class ShaderPrinter final : public d3d9::ShaderListener {
 public:
  /// A bad shader is reported as incomplete.
  ShaderPrinter(uint64_t call, Diagnostics& diagnostics) : call_(call), diagnostics_(diagnostics) {}

  void made(const d3d9::ShaderCode& code, std::span<const uint8_t> tokens) override;
  void used(const d3d9::ShaderCode& code, uint64_t call) override;

  /// Empty until the call has come, and if it has no shader.
  const std::string& text() const { return text_; }

 private:
  void add(const d3d9::ShaderCode& code);

  uint64_t call_;
  Diagnostics& diagnostics_;
  std::string text_;
};

}  // namespace ropsim
