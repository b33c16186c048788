"""The generated parts of the Verilog and of the DPI package."""

import textwrap
from collections.abc import Iterable

from description import Description, Port, Register


def vector(bits: int) -> str:
    return "logic" if bits == 1 else f"logic [{bits - 1}:0]"


def wrapped(text: str, first: int, rest: int) -> list[str]:
    """Breaks at spaces, but not at a ~, which stands for one."""
    lines = textwrap.wrap(text, 100, initial_indent=" " * first, subsequent_indent=" " * rest)
    return [line.replace("~", " ") for line in lines]


def enum(name: str, base: str, values: Iterable[tuple[str, str]]) -> list[str]:
    items = ", ".join(f"{item}~=~{value}" for item, value in values)
    return [f"  typedef enum {base} {{", *wrapped(items, 4, 4), f"  }} {name};", ""]


def struct(name: str, members: Iterable[tuple[str, int]]) -> list[str]:
    return ["  typedef struct packed {",
            *(f"    {vector(bits):<12} {member};" for member, bits in members),
            f"  }} {name};", ""]


def package(unit: Description) -> list[str]:
    first = unit.pipe_counters[0].offset // 4
    slots = {f"Count{counter.id}": counter.offset // 4 - first for counter in unit.pipe_counters}
    indices = {f"Reg{register.id}": register.offset // 4 for register in unit.registers}
    indices["RegFirstCounter"] = first
    lines = [
        "  // A register's byte offset is four times its index.",
        *enum("register_e", "logic [9:0]", ((name, f"10'd{i}") for name, i in indices.items())),
        "  // A counter's register is RegFirstCounter plus its slot.",
        *enum("counter_e", "logic [31:0]", ((name, f"32'd{i}") for name, i in slots.items())),
        f"  localparam int CounterSlots = {max(slots.values()) + 1};",
        "",
    ]
    for name, record in unit.records.items():
        lines.append(f"  // {record.register}[{record.bit + record.bits - 1}:{record.bit}]")
        lines += struct(name, ((f.name.lower(), f.bits) for f in reversed(unit.fields_of(record))))
    lines.append("  // The state registers as software wrote them, invalid values included.")
    gathered = {port.type: port.members for port in unit.ports.values() if port.members}
    for name, members in gathered.items():
        lines += struct(name, ((member, unit.register(r).bits) for member, r in members.items()))
    return lines[:-1]


def flop(register: Register) -> str:
    return f"{register.name.lower()}_q"


def written_value(register: Register) -> str:
    if register.kind == "flag":
        return "flag"
    if register.kind == "enum":
        return f"enum{register.bits}"
    return "data_i" if register.bits == 32 else f"data_i[{register.bits - 1}:0]"


def port_type(unit: Description, port: Port) -> str:
    return f"rop_pkg::{port.type}" if port.type else vector(unit.register(port.register).bits)


def port_value(unit: Description, port: Port) -> str:
    if port.members:
        return "{" + ", ".join(flop(unit.register(name)) for name in port.members.values()) + "}"
    if port.register:
        return flop(unit.register(port.register))
    record = unit.records[port.type]
    return f"{flop(unit.register(record.register))}[{record.bit + record.bits - 1}:{record.bit}]"


def state_registers(unit: Description) -> list[str]:
    ports = [("input ", "logic", "clk_i"), ("input ", "logic", "rst_ni"),
             ("input ", vector(10), "index_i"), ("input ", "logic", "write_i"),
             ("input ", vector(32), "data_i"), ("input ", "logic", "read_i"),
             ("output", vector(32), "data_o"), ("output", "logic", "exists_o")]
    ports += [("output", port_type(unit, port), f"{name}_o") for name, port in unit.ports.items()]
    widths = sorted({register.bits for register in unit.states if register.kind == "enum"})
    return [
        "module rop_state_regs (",
        ",\n".join(f"    {direction} {type:<22} {name}" for direction, type, name in ports),
        ");",
        "",
        *(f"  {vector(register.bits):<12} {flop(register)};" for register in unit.states),
        "",
        *(line for name, port in unit.ports.items()
          for line in wrapped(f"assign {name}_o = {port_value(unit, port)};", 2, 6)),
        "",
        "  // A value too large for an enumeration must not pass for a valid one, "
        "so it is stored as 0.",
        *(f"  {vector(bits)} enum{bits};" for bits in widths),
        "  logic flag;",
        "",
        *(f"  assign enum{bits} = data_i[31:{bits}] == '0 ? data_i[{bits - 1}:0] : '0;"
          for bits in widths),
        "  assign flag = data_i != '0;",
        "",
        "  always_ff @(posedge clk_i) begin",
        "    if (!rst_ni) begin",
        *(f"      {flop(r)} <= {r.bits}'h{r.reset:X};" for r in unit.states),
        "    end else if (write_i) begin",
        "      case (index_i)",
        *(f"        rop_pkg::Reg{r.id}: {flop(r)} <= {written_value(r)};" for r in unit.states),
        "        default: ;",
        "      endcase",
        "    end",
        "  end",
        "",
        "  always_ff @(posedge clk_i) begin",
        "    if (read_i) begin",
        "      exists_o <= 1'b1;",
        "      case (index_i)",
        *(f"        rop_pkg::Reg{r.id}: data_o <= 32'({flop(r)});" for r in unit.states),
        "        default: {exists_o, data_o} <= '0;",
        "      endcase",
        "    end",
        "  end",
        "",
        "endmodule",
    ]


def dpi_package(unit: Description) -> list[str]:
    offsets = {register.name: register.offset for register in unit.registers}
    offsets |= {f"COUNTER_{counter.name}": counter.offset for counter in unit.pipe_counters}
    lines = ["  // Byte offsets on a pipe's APB port.",
             *enum("ropsim_offset_e", "int unsigned",
                   ((f"ROPSIM_{name.upper()}", f"'h{at:03X}") for name, at in offsets.items()))]
    for register, fields in unit.fields.items():
        lines.append(f"  // The lowest bit of each field of {register}.")
        lines += enum(f"ropsim_{register.lower()}_bit_e", "int unsigned",
                      ((f"ROPSIM_{register.upper()}_{f.name}", str(f.bit)) for f in fields))
    return lines[:-1]
