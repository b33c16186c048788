"""Times a mapped design with OpenSTA."""
import re
from dataclasses import dataclass
from pathlib import Path

from design import Design, Failure, Module, Port, digest, run, top_of
from mapping import Block

# The library has no memories, so these are assumptions. Times are in ns, loads in pF.
RAM_ACCESS = 1.5
REGFILE_ACCESS = 1.0
MACRO_SETUP = 0.4
MACRO_PIN_LOAD = 0.02

PERIOD = 10.0  # Any will do: the slack gives the least one.
STA_SCRIPT = f"""create_clock -name clock -period {PERIOD} clk_i
set inputs [delete_from_list [all_inputs] [get_ports clk_i]]
set_input_delay -clock clock 0 $inputs
set_driving_cell -lib_cell BUFX4 $inputs
set_output_delay -clock clock 0 [all_outputs]
report_checks -format end -digits 3 -group_count 1000000 > endpoints.txt
report_checks -fields {{capacitance slew}} -digits 3 > critical_path.txt
"""


@dataclass(frozen=True)
class Timing:
    periods: dict[str, float]  # The least clock period that each register allows, longest first.
    critical_path: Path


def _arc(related: str, kind: str, tables: dict[str, float]) -> str:
    values = " ".join(f'{name}(scalar) {{ values("{time}"); }}' for name, time in tables.items())
    return f'timing() {{ related_pin: "{related}"; timing_type: {kind}; {values} }}\n'


def _bits(port: Port) -> list[str]:
    return [f"{port.name}[{i}]" for i in range(port.width)] if port.width > 1 else [port.name]


def _macro_pin(macro: Module, port: Port) -> str:
    if port.name == "clk_i":
        return "direction: input; clock: true;"
    if port.name == "read_index_i":
        # With a setup time as well as a path to the data, OpenSTA would take the macro for a latch.
        return f"direction: input; capacitance: {MACRO_PIN_LOAD};"
    if not port.is_output:
        setup = dict.fromkeys(("rise_constraint", "fall_constraint"), MACRO_SETUP)
        return (f"direction: input; capacitance: {MACRO_PIN_LOAD};\n"
                + _arc("clk_i", "setup_rising", setup))
    access = RAM_ACCESS if macro.source == "rop_ram" else REGFILE_ACCESS
    delay = {"cell_rise": access, "cell_fall": access,
             "rise_transition": 0.1, "fall_transition": 0.1}
    index = [bit for pin in macro.ports if pin.name == "read_index_i" for bit in _bits(pin)]
    return ("direction: output;\n" + _arc("clk_i", "rising_edge", delay)
            + "".join(_arc(bit, "combinational", delay) for bit in index))


def _macro_library(macros: list[Module]) -> str:
    text = 'library(macros) {\ndelay_model: table_lookup; time_unit: "1ns";\n'
    text += "capacitive_load_unit(1, pf);\n"
    for edge in ("rise", "fall"):
        text += (f"input_threshold_pct_{edge}: 50; output_threshold_pct_{edge}: 50;\n"
                 f"slew_lower_threshold_pct_{edge}: 20; slew_upper_threshold_pct_{edge}: 80;\n")
    for width in sorted({port.width for macro in macros for port in macro.ports}):
        text += (f"type(bus{width}) {{ base_type: array; data_type: bit; bit_width: {width}; "
                 f"bit_from: {width - 1}; bit_to: 0; }}\n")
    for macro in macros:
        text += f"cell({macro.name}) {{\n"
        for port in macro.ports:
            head = f"bus({port.name}) {{ bus_type: bus{port.width};"
            text += head if port.width > 1 else f"pin({port.name}) {{"
            text += f" {_macro_pin(macro, port)} }}\n"
        text += "}\n"
    return text + "}\n"


def _register_of(pin: str) -> str:
    return re.sub(r"\[[\d:]+\]|\$_\w+/D$|\\", "", pin).replace("/", ".")


def analyse(design: Design, blocks: dict[str, Block], liberty: Path, work: Path) -> Timing:
    macros = _macro_library([module for module in design.values() if module.macro_bits])
    script = f"read_liberty {liberty}\nread_liberty macros.lib\n"
    script += "".join(f"read_verilog {block.netlist}\n" for block in blocks.values())
    script += f"link_design {top_of(design)}\n{STA_SCRIPT}"
    folder = work / f"timing_{digest(macros + script)}"
    if not (folder / "done").exists():
        folder.mkdir(exist_ok=True)
        (folder / "macros.lib").write_text(macros)
        (folder / "sta.tcl").write_text(script)
        messages = run(["sta", "-no_splash", "-exit", "sta.tcl"], folder)
        if messages.strip():
            raise Failure(f"OpenSTA complained in {folder}:\n{messages[:3000]}")
        (folder / "done").touch()
    periods: dict[str, float] = {}
    row = r"^(\S+) \(\w+\)\s+\S+\s+\S+\s+(-?[\d.]+) \((?:MET|VIOLATED)\)"
    for pin, slack in re.findall(row, (folder / "endpoints.txt").read_text(), re.M):
        periods.setdefault(_register_of(pin), PERIOD - float(slack))
    if not periods:
        raise Failure(f"OpenSTA timed no path in {folder}")
    return Timing(periods, folder / "critical_path.txt")
