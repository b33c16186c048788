"""What is proved, on which parameters, and a fault that each proof must catch."""
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Fault:
    """A change to one file of rtl/."""
    file: str
    right: str
    wrong: str


@dataclass(frozen=True)
class Proof:
    name: str
    harness: str
    parameters: dict[str, int]
    faults: list[Fault] = field(default_factory=list)
    induction_cycles: int = 0  # The k of k-induction. 0 leaves the proof to PDR.
    bound_cycles: int = 0      # If not 0, only this many cycles from reset are searched.
    is_quick: bool = False


ROUNDS_EARLY = Fault("rop_blend_lane.sv", "(Wide'(1) << (Bits - 1))", "(Wide'(1) << Bits)")
NEVER_CLAMPS = Fault("rop_blend_lane.sv", "total > {1'b0, Full} ? Full", "1'b0 ? Full")
DIVIDES_SHORT = Fault("rop_narrow.sv", "value + 1'b1};", "value};")
FULL_TOO_LATE = Fault("rop_fifo.sv", "== {1'b1, {IndexBits{1'b0}}}", "== {1'b1, IndexBits'(1)}")
REPEATS_ADDRESS = Fault("rop_axi_master.sv", "writing && !address_sent_q", "writing")
SWITCHES_READER = Fault("rop_axi_master.sv", "read_held_q ? reader_q : read_valid_i[1]",
                        "read_valid_i[1]")
FORGETS_OLDEST = Fault("rop_hazard.sv", "(conflicts & writes_q) != '0",
                       "(conflicts & writes_q) << 1 != Depth'(0)")
IGNORES_HAZARD = Fault("rop_cache.sv", " && !waits_for_write && ", " && ")
STAYS_CLEAN = Fault("rop_cache_tags.sv", "if (finish_wrote_i) dirty_q",
                    "if (finish_wrote_i && !lookup_i) dirty_q")
FILL_OVERTAKES = Fault("rop_cache_misses.sv", " && overlaps == '0", "")

PROOFS = [
    Proof("lane-4", "lane", {"Bits": 4, "Whole": 1}, [NEVER_CLAMPS], induction_cycles=4,
          is_quick=True),
    Proof("rounding-8", "lane", {"Bits": 8}, [ROUNDS_EARLY], induction_cycles=4, is_quick=True),
    Proof("rounding-16", "lane", {"Bits": 16}, [ROUNDS_EARLY], induction_cycles=4),
    *(Proof(f"narrow-{width}", "narrow", {"Width": width}, [DIVIDES_SHORT], induction_cycles=4)
      for width in (2, 8, 10)),
    Proof("fifo-2", "fifo", {"Depth": 2}, [FULL_TOO_LATE], is_quick=True),
    Proof("fifo-8", "fifo", {"Depth": 8}, [FULL_TOO_LATE]),
    Proof("axi", "axi", {"DepthBeats": 1, "ColorBeats": 4}, [REPEATS_ADDRESS, SWITCHES_READER],
          is_quick=True),
    Proof("hazard-bytes", "hazard", {"Depth": 11, "WholeWords": 0}, [FORGETS_OLDEST],
          induction_cycles=12),
    Proof("hazard-words", "hazard", {"Depth": 3, "WholeWords": 1}, [FORGETS_OLDEST],
          induction_cycles=4, is_quick=True),
    Proof("cache-1-way", "cache", {"Ways": 1, "Beats": 1, "LineBits": 2},
          [IGNORES_HAZARD, STAYS_CLEAN, FILL_OVERTAKES]),
]
