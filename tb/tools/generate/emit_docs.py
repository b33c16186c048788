"""The generated tables of the manual."""

from collections.abc import Iterable

from description import Description


def table(heads: list[str], rows: Iterable[list[str]]) -> list[str]:
    lines = [f"| {' | '.join(cells)} |" for cells in (heads, *rows)]
    return [lines[0], "|" + "---|" * len(heads), *lines[1:]]


def registers(unit: Description) -> list[str]:
    return table(["Offset", "Name", "Kind", "Bits", "Reset", "Meaning"],
                 ([f"0x{r.offset:03X}", f"`{r.name}`", r.kind, str(r.bits), f"0x{r.reset:X}",
                   r.text] for r in unit.registers))


def fields(unit: Description) -> list[str]:
    return table(["Register", "Bits", "Field", "Meaning"],
                 ([f"`{register}`", (f"{f.bit + f.bits - 1}:" if f.bits > 1 else "") + str(f.bit),
                   f"`{f.name}`", f.text]
                  for register, entries in unit.fields.items() for f in entries))


def counter_offsets(unit: Description) -> list[str]:
    return table(["Offset", "Name"],
                 ([f"0x{c.offset:03X}", f"`{c.name}`"] for c in unit.pipe_counters))


def counters(unit: Description) -> list[str]:
    return table(["Counter", "Unit", "Timed", "Meaning"],
                 ([f"`{c.name}`", c.unit, "yes" if c.timed else "", c.text] for c in unit.counters))
