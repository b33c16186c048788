#include "tests/shader/random_shader.h"

#include <fmt/format.h>

#include "ropsim/shader/disassemble.h"

namespace ropsim::test {
namespace {

using namespace shader;
using std::string;

class Writer {
 public:
  explicit Writer(Random& random)
      : random_(random),
        version_(random.pick<Version>({{Stage::kVertex, 1, 1},
                                       {Stage::kVertex, 2, 1},
                                       {Stage::kVertex, 3, 0},
                                       {Stage::kPixel, 1, 3},
                                       {Stage::kPixel, 1, 4},
                                       {Stage::kPixel, 2, 1},
                                       {Stage::kPixel, 3, 0},
                                       {Stage::kPixel, 3, 0}})) {}

  string write() {
    text_ = name_of(version_) + ";mov r0,v0;mov r1,v1;";
    if (version_.has_texture_registers()) stages();
    block(random_.between(4, 24), 0, false);
    text_ += "add r0,r0,r1;add r2,r2,r3;add r0,r0,r2;";
    if (version_.major == 3 || !version_.is_ps_1()) {
      text_ += version_.is_pixel()   ? "mov oC0,r0;mov oC2,r1;mov oDepth,r2.x;"
               : version_.major == 3 ? "mov o0,r0;mov o1,r1;"
                                     : "mov oPos,r0;mov oD0,r1;mov oT3,r2;";
    }
    if (version_.major == 1) return text_;
    text_ += "ret;label l0;";
    block(3, 2, false);
    return text_ + "ret";
  }

 private:
  string channel() { return {"xyzw"[random_.below(4)]}; }
  string numbered(const char* file, uint32_t count) {
    return file + std::to_string(random_.below(count));
  }

  string source() {
    string name = random_.percent(65)   ? numbered("r", 4)
                  : random_.percent(50) ? numbered("v", 2)
                                        : numbered("c", 8);
    if (name[0] == 'c' && !version_.is_pixel() && random_.percent(50)) name += "[a0.x]";
    if (name[0] == 'v' && version_.major == 3 && random_.percent(20)) name += "[aL]";
    if (version_.is_pixel() && version_.major == 3 && random_.percent(5))
      name = random_.pick({"vPos", "vFace"});
    const auto& [before, after] = kModifierTexts[random_.percent(60) ? 0 : random_.below(13)];
    string text = fmt::format("{}{}{}.", before, name, after);
    for (int i = 0; i < 4; ++i) text += channel();
    return text;
  }

  string destination() {
    string text = numbered("r", 4) + ".";
    for (uint32_t mask = random_.between(1, 15), i = 0; i < 4; ++i) {
      if ((mask >> i & 1) != 0) text += "xyzw"[i];
    }
    return text;
  }

  /// The words are drawn one after the other, as the order of arguments is not fixed.
  void add(const string& start, uint32_t sources, const string& end = "") {
    text_ += start;
    for (uint32_t i = 0; i < sources; ++i) text_ += "," + source();
    text_ += end + ";";
  }

  void stages() {
    text_ +=
        random_.pick({"tex t0;texbeml t1,t0;texreg2ar t2,t1;texdp3tex t3,t2;",
                      "tex t0;texm3x3pad t1,t0_bx2;texm3x3pad t2,t0_bx2;texm3x3vspec t3,t0_bx2;",
                      "texcoord t0;texkill t1;texm3x2pad t2,t0;texm3x2depth t3,t0;"});
    text_ += "mov r2,t2;mov r3,t3;";
  }

  void arithmetic() {
    const OpcodeInfo* opcode = nullptr;
    do {
      opcode = &all_opcodes()[random_.below(all_opcodes().size())];
    } while (opcode->availability != Availability::kAll || opcode->sources == 0);
    if (version_.major > 1 && random_.percent(10)) text_ += random_.pick({"(p0) ", "(!p0.y) "});
    if (version_.is_ps_1() && random_.percent(15)) text_ += '+';
    const string mnemonic = string(opcode->name) + random_.pick({"", "", "", "_sat", "_d2", "_pp"});
    const bool is_matrix = opcode->opcode >= Opcode::kM4x4 && opcode->opcode <= Opcode::kM3x2;
    add(mnemonic + " " + destination(), is_matrix ? 1 : opcode->source_count(version_),
        is_matrix ? ",c2" : "");
  }

  void texture() {
    if (version_.is_ps_1_4()) return add("texld " + numbered("r", 4), 1);
    if (version_.major == 1 || (!version_.is_pixel() && version_.major < 3))
      return add("mova a0.x", 1);
    const string name = version_.is_pixel() ? random_.pick({"texld", "texldp", "texldb", "texldl",
                                                            "texldd", "dsx", "dsy", "texkill"})
                                            : random_.pick({"texldl", "mova"});
    if (name == "mova") return add("mova a0.x", 1);
    const string start = name + " " + destination();
    if (name == "texkill" || name[0] == 'd') return add(start, name[0] == 'd' ? 1 : 0);
    text_ += start + "," + source();
    add("," + numbered("s", 4), name == "texldd" ? 2 : 0);
  }

  string comparing(const char* name) {
    return fmt::format("{}_{} ", name, kComparisonNames[random_.between(1, 6)]);
  }

  void flow(uint32_t depth, bool in_loop) {
    const uint32_t kind = random_.below(6);
    if (kind == 0) return add(comparing("setp") + "p0", 2);
    if (kind == 1 && in_loop) return add(comparing("break"), 2);
    if (kind == 2 && depth < 2)
      return add(random_.pick({"call l0", "callnz l0,p0.z", "callnz l0,b0"}), 0);
    if (kind == 3) {
      const bool counts = random_.percent(50);
      add((counts ? "loop aL," : "rep ") + numbered("i", 2), 0);
      block(3, depth + 1, true);
      return add(counts ? "endloop" : "endrep", 0);
    }
    if (random_.percent(70)) {
      add(comparing("if"), 2);
    } else {
      add(random_.pick({"if b0", "if b1", "if !p0.x"}), 0);
    }
    block(2, depth + 1, in_loop);
    if (random_.percent(50)) {
      add("else", 0);
      block(2, depth + 1, in_loop);
    }
    add("endif", 0);
  }

  void block(uint32_t statements, uint32_t depth, bool in_loop) {
    for (uint32_t i = 0; i < statements; ++i) {
      if (version_.major > 1 && depth < 4 && random_.percent(30)) {
        flow(depth, in_loop);
      } else if (random_.percent(20) && !version_.has_texture_registers()) {
        texture();
      } else {
        arithmetic();
      }
    }
  }

  Random& random_;
  Version version_;
  string text_;
};

}  // namespace

std::string random_shader(Random& random) { return Writer(random).write(); }

}  // namespace ropsim::test
