"""The generated parts of model/core."""

import json

from description import Description, Field, Register

ACCESS = {"flag": "kFlag", "enum": "kEnum", "bits": "kBits", "read-only": "kReadOnly",
          "trigger": "kTrigger", "write-clear": "kWriteClear"}


def constant(field: Field) -> str:
    value = f"k{field.id} = 0x{1 << field.bit:X}" if field.bits == 1 else (
        f"k{field.id}Shift = {field.bit}")
    return f"inline constexpr uint32_t {value};"


def register_row(register: Register) -> str:
    cells = [f"k{register.id}", json.dumps(register.name), ACCESS[register.kind],
             str(register.bits), f"0x{register.reset:X}", json.dumps(register.text)]
    if register.values or register.draw_state:
        cells.append(f"k{register.values}Names" if register.values else "{}")
    if register.draw_state:
        cells.append("true")
    return f"    {{{', '.join(cells)}}},"


def registers_h(unit: Description) -> list[str]:
    return [
        "enum class Reg : uint16_t {",
        *(f"  k{register.id} = {register.offset // 4}," for register in unit.registers),
        "};",
        "",
        f"inline constexpr uint32_t kStateRegisterLimit = {unit.states[-1].offset // 4 + 1};",
        f"inline constexpr uint32_t kFirstCounterRegister = {unit.pipe_counters[0].offset // 4};",
        "",
        "// Fields of BEGIN.",
        *map(constant, unit.fields["BEGIN"]),
    ]


def registers_cpp(unit: Description) -> list[str]:
    return [
        "constexpr RegisterInfo kRegisters[] = {",
        *map(register_row, unit.registers),
        "};",
        "",
        "constexpr std::pair<Reg, uint32_t Caps::*> kCapsRegisters[] = {",
        *(f"    {{k{r.id}, &Caps::{r.caps}}}," for r in unit.registers if r.caps),
        "};",
    ]


def counters_h(unit: Description) -> list[str]:
    return [
        "enum class Counter : uint8_t {",
        *(f"  k{counter.id} = {counter.column}," for counter in unit.counters),
        "};",
        "",
        f"inline constexpr size_t kCounterCount = {len(unit.counters)};",
    ]


def counters_cpp(unit: Description) -> list[str]:
    return [
        "constexpr std::array<CounterInfo, kCounterCount> kCounters = {{",
        *(f"    {{k{c.id}, {json.dumps(c.name)}, {json.dumps(c.unit)}, {json.dumps(c.timed)}, "
          f"{json.dumps(c.text)}, {c.offset // 4}}}," for c in unit.counters),
        "}};",
    ]


def caps_h(unit: Description) -> list[str]:
    violations = unit.fields["VIOLATIONS"]
    return [
        "// Bits of FeatureCaps.",
        *map(constant, unit.fields["FeatureCaps"]),
        f"inline constexpr uint32_t kAllFeatures = 0x{unit.register('FeatureCaps').reset:X};",
        "",
        "/// What a draw can ask for in vain. Each is a bit of the VIOLATIONS register.",
        "enum class Violation : uint8_t {",
        *(f"  k{field.id} = {field.bit}," for field in violations),
        "};",
        f"inline constexpr uint32_t kViolationCount = {len(violations)};",
    ]


def caps_cpp(unit: Description) -> list[str]:
    return [
        "constexpr std::array<NamedViolation, kViolationCount> kViolations = {{",
        *(f"    {{{json.dumps(f.name.lower())}, {json.dumps(f.text)}}},"
          for f in unit.fields["VIOLATIONS"]),
        "}};",
    ]
