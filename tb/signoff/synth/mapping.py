"""Maps a design to standard cells, block by block.

A block is a module with everything below it flattened in, down to other blocks and macros. Each
distinct block is mapped once, and the result is kept under a digest of all that it depends on.
"""
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from design import CODEC, PIPE, Design, Module, digest, run, top_of

# Modules that are repeated, or the same in several configurations.
BLOCKS = {
    PIPE, CODEC, "rop_alpha_test", "rop_blend_half", "rop_blend_lane", "rop_blend_pixel",
    "rop_blend_stage", "rop_blend_unorm16", "rop_blend_unorm8", "rop_cache", "rop_counters",
    "rop_depth_stage", "rop_half_invert", "rop_half_lane", "rop_narrow", "rop_srgb_decode",
    "rop_srgb_encode", "rop_float_mean", "rop_integer_mean", "rop_resolve", "rop_blend_dual",
    "rop_state_regs", "rop_depth_codec_encode", "rop_depth_codec_decode", "rop_color_queue",
}

HELPER_FILES = {
    "abc.script":
        "strash; balance; rewrite; balance; map -G 250; topo; buffer -p -N 8; upsize; dnsize",
    "abc.constr": "set_driving_cell BUFX2\nset_load 0.03\n",
    "table_lookup.v": Path(__file__).with_name("table_lookup.v").read_text(),
}
YOSYS_SCRIPT = """read_rtlil block.il
hierarchy -top {top}
proc -norom
flatten
opt -fine
techmap -map table_lookup.v
wreduce
peepopt
opt_clean
alumacc
memory -nordff
opt -full -fast
techmap
opt -fast
rename -wire t:$_*DFF*
dfflibmap -liberty {liberty}
abc -liberty {liberty} -constr abc.constr -script abc.script
setundef -zero
splitnets
opt_clean -purge
tee -o statistics.txt stat -liberty {liberty}
write_verilog -noattr -noexpr -nohex -nodec -simple-lhs netlist.v
"""


@dataclass(frozen=True)
class Block:
    """What Yosys needs to map one block, and where the result goes."""
    folder: Path
    script: str
    rtlil: str

    def map(self) -> None:
        if (self.folder / "done").exists():
            return
        self.folder.mkdir(exist_ok=True)
        for name, text in {"block.il": self.rtlil, "map.ys": self.script, **HELPER_FILES}.items():
            (self.folder / name).write_text(text)
        run(["yosys", "-q", "-l", "yosys.log", "map.ys"], self.folder)
        (self.folder / "done").touch()

    @property
    def netlist(self) -> Path:
        return self.folder / "netlist.v"

    @property
    def statistics(self) -> str:
        return (self.folder / "statistics.txt").read_text()

    @property
    def area_um2(self) -> float:
        """Without the blocks that it holds."""
        area = re.search(r"Chip area for module .*: ([\d.]+)", self.statistics)
        return float(area[1]) if area else 0.0


@dataclass
class Size:
    area_um2: float = 0.0
    cells: int = 0
    flip_flops: int = 0
    macro_bits: int = 0


def _is_kept(module: Module) -> bool:
    return module.source in BLOCKS or module.macro_bits != 0


def tie_constants(design: Design) -> Design:
    """Gives each instance of a block that has constant inputs a module with those built in."""
    tied: Design = {}

    def specialise(cell: re.Match[str]) -> str:
        module = design[cell[1]]
        constant = r"^    connect (\S+) (\d+'[01]+)\n"
        ties = re.findall(constant, cell[0], re.M)
        if module.source not in BLOCKS or not ties:
            return cell[0]
        name = f"{module.name}_{digest(str(ties))}"
        text = module.text.replace(module.name, name, 1).removesuffix("end\n")
        for port, value in ties:
            text = re.sub(rf"input \d+ (?={re.escape(port)}\n)", "", text)
            text += f"  connect {port} {value}\n"
        visit(Module(name, module.source, text + "end\n"))
        return re.sub(constant, "", cell[0], flags=re.M).replace(module.name, name, 1)

    def visit(module: Module) -> None:
        if module.name not in tied:
            text = re.sub(r"^  cell \\(\S+) .*?^  end\n", specialise, module.text,
                          flags=re.M | re.S)
            tied[module.name] = Module(module.name, module.source, text)
            for child in tied[module.name].children:
                visit(tied.get(child) or design[child])

    visit(design[top_of(design)])
    return tied


def _gather(design: Design, module: Module, texts: dict[str, str]) -> None:
    texts[module.name] = module.text
    for child in (design[name] for name in module.children):
        if _is_kept(child):
            texts[child.name] = child.black_box
        else:
            _gather(design, child, texts)


def split(design: Design, liberty: Path, work: Path) -> dict[str, Block]:
    tools = run(["yosys", "-V"]) + liberty.read_text() + str(HELPER_FILES)
    blocks = {}
    for module in design.values():
        if module.source in BLOCKS:
            texts: dict[str, str] = {}
            _gather(design, module, texts)
            rtlil = "autoidx 1000000\n" + "".join(texts[name] for name in sorted(texts))
            script = YOSYS_SCRIPT.format(top=module.name, liberty=liberty)
            folder = work / f"{module.source}_{digest(tools + script + rtlil)}"
            blocks[module.name] = Block(folder, script, rtlil)
    return blocks


def measure(design: Design, blocks: dict[str, Block], name: str) -> Size:
    """The size of a mapped block or a macro, with all that it holds."""
    if name not in blocks:
        return Size(macro_bits=design[name].macro_bits)
    statistics = blocks[name].statistics
    size = Size(area_um2=blocks[name].area_um2)
    counts = Counter({cell: int(count)
                      for cell, count in re.findall(r"^ {5}(\S+) +(\d+)$", statistics, re.M)})
    for cell, count in counts.items():
        if cell in design:
            part = measure(design, blocks, cell)
        else:
            part = Size(cells=1, flip_flops=int(cell.startswith("DFF")))
        size.area_um2 += count * part.area_um2
        size.cells += count * part.cells
        size.flip_flops += count * part.flip_flops
        size.macro_bits += count * part.macro_bits
    return size
