"""Rewrites the parts of the project that follow from model/core/registers.toml."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

import emit_cpp
import emit_docs
import emit_verilog
from description import Description, DescriptionError

DESCRIPTION = "model/core/registers.toml"
OPENING = f"Generated from {DESCRIPTION} by `./run generate`."
CLOSING = "End of the generated part."

Emitter = Callable[[Description], list[str]]

# The marked parts of each file, from the top.
PARTS: dict[str, list[Emitter]] = {
    "model/core/caps.cpp": [emit_cpp.caps_cpp],
    "model/core/caps.h": [emit_cpp.caps_h],
    "model/core/counters.cpp": [emit_cpp.counters_cpp],
    "model/core/counters.h": [emit_cpp.counters_h],
    "model/core/registers.cpp": [emit_cpp.registers_cpp],
    "model/core/registers.h": [emit_cpp.registers_h],
    "rtl/rop_pkg.sv": [emit_verilog.package],
    "rtl/rop_state_regs.sv": [emit_verilog.state_registers],
    "tb/own/dpi/ropsim_pkg.sv": [emit_verilog.dpi_package],
    "docs/reference/outputs.md": [emit_docs.counters],
    "docs/reference/registers.md": [emit_docs.registers, emit_docs.fields,
                                    emit_docs.counter_offsets],
}

# What goes around a part, by the file's suffix.
FRAMES = {".h": ("// clang-format off", "// clang-format on"),
          ".cpp": ("// clang-format off", "// clang-format on"), ".md": ("", "")}


def regenerated(path: Path, emitters: list[Emitter], unit: Description) -> str:
    lines = path.read_text().splitlines()
    marks = [i for i, line in enumerate(lines) if OPENING in line or CLOSING in line]
    if [OPENING in lines[i] for i in marks] != [True, False] * len(emitters):
        raise DescriptionError(f"{path} needs {len(emitters)} of '{OPENING}' ... '{CLOSING}'")
    for emit, start, end in reversed(list(zip(emitters, marks[::2], marks[1::2]))):
        frame = FRAMES.get(path.suffix, ())
        lines[start + 1:end] = [*frame[:1], *emit(unit), *frame[1:]]
    return "\n".join(lines) + "\n"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing; fail if any is stale")
    parser.add_argument("--root", type=Path, default=Path(__file__).resolve().parents[3])
    arguments = parser.parse_args()
    root = arguments.root
    try:
        unit = Description((root / DESCRIPTION).read_text())
        texts = {name: regenerated(root / name, emitters, unit) for name, emitters in PARTS.items()}
    except (DescriptionError, OSError) as error:
        print(f"{DESCRIPTION}: {error}", file=sys.stderr)
        return 2
    stale = [name for name, text in texts.items() if text != (root / name).read_text()]
    for name in stale:
        if arguments.check:
            print(f"{name} differs from {DESCRIPTION}; run ./run generate", file=sys.stderr)
        else:
            (root / name).write_text(texts[name])
            print(f"wrote {name}")
    return 1 if stale and arguments.check else 0


if __name__ == "__main__":
    sys.exit(main())
