"""What the scripts here share: their options, and the way from a configuration to its blocks."""
import argparse
import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import mapping
from design import CODEC, PIPE, Design, Failure, elaborate, run, share_modules, top_of

ROOT = Path(__file__).resolve().parents[3]
COST_TABLE = ROOT / "model/cost/coefficients.toml"
CODEC_ROW = "depth-codec"


@dataclass(frozen=True)
class Variant:
    """A design that has been split into blocks, which may not be mapped yet."""
    design: Design
    blocks: dict[str, mapping.Block]

    @property
    def size(self) -> mapping.Size:
        return mapping.measure(self.design, self.blocks, top_of(self.design))


class Flow:
    def __init__(self, arguments: argparse.Namespace, pool: ThreadPoolExecutor) -> None:
        self.arguments = arguments
        self.pool = pool
        self.liberty: Path = arguments.liberty.resolve()
        self.work: Path = (arguments.build / "synth").resolve()
        self.work.mkdir(exist_ok=True)

    def parameters(self, *config: str) -> list[str]:
        """Takes a preset or a file, and then KEY=VALUE words."""
        return run([str(self.arguments.build / "tb/rtl/ropsim_rtl_parameters"), *config]).split()

    def cost_terms(self, table: Path, *config: str) -> dict[str, float]:
        """What cost_terms.cpp prints."""
        lines = run([str(self.arguments.build / "ropsim_cost_terms"), str(table), *config])
        return {name: float(number) for name, number in map(str.split, lines.splitlines())}

    def elaborate(self, parameters: dict[str, list[str]]) -> dict[str, Design]:
        """Each is a pipe, but for CODEC_ROW."""
        return dict(zip(parameters, self.pool.map(
            lambda name: elaborate(self.arguments.rtl, parameters[name], self.work,
                                   CODEC if name == CODEC_ROW else PIPE), parameters)))

    def split(self, parameters: dict[str, list[str]]) -> dict[str, Variant]:
        """Scripts that start with the same pipe find each other's blocks mapped."""
        designs = self.elaborate(parameters)
        share_modules(list(designs.values()))
        tied = {name: mapping.tie_constants(design) for name, design in designs.items()}
        return {name: Variant(design, mapping.split(design, self.liberty, self.work))
                for name, design in tied.items()}

    def map(self, blocks: Iterable[mapping.Block]) -> None:
        longest_first = sorted(set(blocks), key=lambda block: -len(block.rtlil))
        list(self.pool.map(mapping.Block.map, longest_first))

    def map_whole(self, variants: Iterable[Variant]) -> None:
        self.map(block for variant in variants for block in variant.blocks.values())


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("-j", "--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="the CMake build folder")
    parser.add_argument("--rtl", type=Path, default=ROOT / "rtl", help="the folder of rop.f")
    parser.add_argument("--liberty", type=Path,
                        default=Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib"))
    return parser


def run_step(name: str, arguments: argparse.Namespace, step: Callable[[Flow], str]) -> int:
    """Prints the step's summary or its failure, and returns the exit status."""
    try:
        with ThreadPoolExecutor(max(1, arguments.jobs)) as pool:
            print(f"{name}: passed, {step(Flow(arguments, pool))}")
    except (Failure, OSError) as error:
        print(f"{error}\n{name}: FAILED")
        return 1
    return 0
