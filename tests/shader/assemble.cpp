#include "tests/shader/assemble.h"

#include <algorithm>
#include <bit>
#include <map>
#include <stdexcept>

#include "ropsim/base/text_file.h"
#include "ropsim/shader/disassemble.h"

namespace ropsim::test {
namespace {

using namespace shader;
using Text = std::string_view;

constexpr uint32_t kOperand = 1U << 31;

bool take(Text& text, Text prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

uint32_t take_number(Text& text) {
  uint32_t number = 0;
  for (; !text.empty() && std::isdigit(text[0]) != 0; text.remove_prefix(1))
    number = 10 * number + (text[0] - '0');
  return number;
}

uint32_t channel_of(char letter) {
  return std::min(Text("xyzw").find(letter), Text("rgba").find(letter));
}

uint32_t register_bits(uint32_t type, uint32_t number) {
  return kOperand | (type & 7) << 28 | (type >> 3) << 11 | number;
}

uint32_t take_register(Text& text) {
  struct Name {
    Text prefix;
    uint32_t type, number;
  };
  static constexpr Name kNames[] = {
      {"oPos", 4, 0}, {"oFog", 4, 1}, {"oPts", 4, 2}, {"oDepth", 9, 0}, {"oD", 5, 0},
      {"oT", 6, 0},   {"oC", 8, 0},   {"o", 6, 0},    {"vPos", 17, 0},  {"vFace", 17, 1},
      {"aL", 15, 0},  {"r", 0, 0},    {"v", 1, 0},    {"c", 2, 0},      {"a", 3, 0},
      {"t", 3, 0},    {"i", 7, 0},    {"s", 10, 0},   {"b", 14, 0},     {"l", 18, 0},
      {"p", 19, 0}};
  for (const auto& [prefix, type, first] : kNames) {
    if (!take(text, prefix)) continue;
    const uint32_t number = first + take_number(text);
    return number < 2048 ? register_bits(type, number)
                         : register_bits(10 + number / 2048, number % 2048);
  }
  throw std::invalid_argument("no register: " + std::string(text));
}

class Assembler {
 public:
  Tokens run(const std::string& text) {
    for (Text line : split(text, ";\n")) {
      line = trim(line.substr(0, line.find("//")));
      if (line.empty()) continue;
      if (tokens_.empty()) {
        major_ = line[3] - '0';
        tokens_.push_back((line[0] == 'p' ? 0xFFFF0000 : 0xFFFE0000) | major_ << 8 |
                          (line[5] == 'x' ? 1 : line[5] - '0'));
      } else {
        instruction(line);
      }
    }
    tokens_.push_back(0xFFFF);
    return tokens_;
  }

 private:
  /// Returns the place of the operand's own token, which its address follows.
  size_t indexed_register(Text& text) {
    const size_t at = tokens_.size();
    tokens_.push_back(take_register(text));
    if (!take(text, "[")) return at;
    tokens_[at] |= 1 << 13;
    uint32_t address = take_register(text);
    if (take(text, ".")) address |= channel_of(text[0]) * 0x55 << 16;
    text.remove_prefix(text.find(']') + 1);
    if (major_ > 1) tokens_.push_back(address);
    return at;
  }

  void destination(Text text, uint32_t modifiers) {
    const size_t at = indexed_register(text);
    uint32_t mask = take(text, ".") ? 0 : 15;
    for (const char letter : text) mask |= 1U << channel_of(letter);
    tokens_[at] |= mask << 16 | modifiers;
  }

  void source(Text text) {
    const Text before = take(text, "1-")  ? "1-"
                        : take(text, "-") ? "-"
                        : take(text, "!") ? "!"
                                          : "";
    const size_t at = indexed_register(text);
    const size_t dot = std::min(text.find('.'), text.size());
    const std::array<Text, 2> modifier = {before, text.substr(0, dot)};
    tokens_[at] |= (std::ranges::find(kModifierTexts, modifier) - kModifierTexts.begin()) << 24;
    const Text swizzle = dot == text.size() ? "xyzw" : text.substr(dot + 1);
    for (size_t i = 0; i < 4; ++i)
      tokens_[at] |= channel_of(swizzle[std::min(i, swizzle.size() - 1)]) << (16 + 2 * i);
  }

  static const OpcodeInfo& opcode_named(Text name, bool compares) {
    if (name == "tex" || name == "texldp" || name == "texldb") return info(Opcode::kTex);
    if (name == "texcrd") return info(Opcode::kTexCoord);
    if (compares && name != "setp") return info(name == "if" ? Opcode::kIfC : Opcode::kBreakC);
    for (const OpcodeInfo& opcode : all_opcodes()) {
      if (opcode.name == name) return opcode;
    }
    throw std::invalid_argument("no instruction: " + std::string(name));
  }

  struct Suffixes {
    uint32_t control = 0, modifiers = 0, declaration = kOperand;
  };

  static Suffixes read_suffixes(std::span<const Text> words) {
    static const std::map<Text, uint32_t> modifiers = {
        {"sat", 1 << 20}, {"pp", 1 << 21},  {"centroid", 1 << 22}, {"x2", 1 << 24}, {"x4", 2 << 24},
        {"x8", 3 << 24},  {"d2", 15 << 24}, {"d4", 14 << 24},      {"d8", 13 << 24}};
    static const std::map<Text, uint32_t> kinds = {{"2d", 2}, {"cube", 3}, {"volume", 4}};
    Suffixes result;
    for (Text word : words) {
      const auto comparison = std::ranges::find(kComparisonNames, word);
      if (modifiers.contains(word)) {
        result.modifiers |= modifiers.at(word);
      } else if (kinds.contains(word)) {
        result.declaration |= kinds.at(word) << 27;
      } else if (comparison != kComparisonNames.end()) {
        result.control = comparison - kComparisonNames.begin();
      } else {
        const Text usage = word.substr(0, word.find_first_of("0123456789"));
        word.remove_prefix(usage.size());
        result.declaration |=
            (std::ranges::find(kUsageNames, usage) - kUsageNames.begin()) | take_number(word) << 16;
      }
    }
    return result;
  }

  void instruction(Text line) {
    const bool coissued = take(line, "+");
    std::vector<Text> words = split(line, " ,");
    Text predicate;
    if (words[0][0] == '(') {
      predicate = words[0].substr(1, words[0].size() - 2);
      words.erase(words.begin());
    }
    const std::vector<Text> parts = split(words[0], "_");
    Suffixes suffixes = read_suffixes(std::span(parts).subspan(1));
    const OpcodeInfo& opcode = opcode_named(parts[0], suffixes.control != 0);
    if (parts[0] == "texldp" || parts[0] == "texldb")
      suffixes.control = parts[0] == "texldp" ? 1 : 2;
    const size_t at = tokens_.size();
    tokens_.push_back(static_cast<uint32_t>(opcode.opcode) | suffixes.control << 16 |
                      (predicate.empty() ? 0 : 1 << 28) | (coissued ? 1 << 30 : 0));
    if (opcode.opcode == Opcode::kDcl) tokens_.push_back(suffixes.declaration);
    size_t word = 1;
    if (opcode.has_destination) destination(words[word++], suffixes.modifiers);
    if (!predicate.empty()) source(predicate);
    for (; word < words.size(); ++word) {
      const std::string text(words[word]);
      if (opcode.opcode == Opcode::kDef) {
        tokens_.push_back(std::bit_cast<uint32_t>(std::stof(text)));
      } else if (opcode.literal_count() != 0) {
        tokens_.push_back(opcode.opcode == Opcode::kDefI ? std::stoi(text)
                          : text == "true"               ? 1
                                                         : 0);
      } else {
        source(text);
      }
    }
    if (major_ > 1) tokens_[at] |= (tokens_.size() - at - 1) << 24;
  }

  Tokens tokens_;
  uint32_t major_ = 0;
};

}  // namespace

Tokens assemble(const std::string& text) { return Assembler().run(text); }

std::vector<uint8_t> bytes_of(const Tokens& tokens) {
  std::vector<uint8_t> bytes;
  for (const uint32_t token : tokens) {
    for (int shift = 0; shift < 32; shift += 8) bytes.push_back(token >> shift);
  }
  return bytes;
}

}  // namespace ropsim::test
