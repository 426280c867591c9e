"""The words for each cause. Those of the pump follow §9.8 of the book in docs/wear.md."""

from typing import NamedTuple


class Text(NamedTuple):
    cause: str
    evidence: str
    action: str


_LOW_HEAD = "the head is {head:.1f} % under the maker's curve"
_BOTH = _LOW_HEAD + ", and the power is {power:.0f} % of the curve's"
_CAVITATING = "the margin was below zero for {share:.0f} % of the running time"
_OUTVOTED = "it contradicted the other clues for {share:.0f} % of the running time"
_RAISE_FOREBAY = "Raise the forebay, clean the intake or lower the flow."

TEXTS = {
    "power_wrong": Text(
        "Faulty power meter, or a rubbing rotor",
        _OUTVOTED.replace("it ", "the power "),
        "Check the meter's transformer ratios against a clamp meter, then the alignment.",
    ),
    "gauge_wrong": Text(
        "Faulty pressure gauge",
        _OUTVOTED.replace("it ", "a gauge "),
        "Vent and check both gauges, and their heights in the site file.",
    ),
    "meter_wrong": Text(
        "Faulty flow meter",
        "it reads {meter:.3f} m3/s, and the other clues give {estimate:.3f} ± {doubt:.3f}",
        "Check it with a portable meter. This unit's other figures rest on it.",
    ),
    "above_curve": Text(
        "Wrong curve, speed or instrument",
        "the head is {share:.1f} % above the maker's curve",
        "Check the impeller's diameter, the speed, the gauges and the flow meter.",
    ),
    "resistance_overstated": Text(
        "Stated resistance too high",
        "the pipes lose {loss:.2f} m less than the site file says",
        "Check the resistances and the levels' datum with a field test.",
    ),
    "high_lift": Text(
        "Static lift above the design",
        "it is {lift:.2f} m, against {design:.2f} m",
        "Raise the forebay or lower the outlet: see to silt in the canals, and to their gates.",
    ),
    "rack": Text("Fouled trash rack", "the level falls {loss:.2f} m across it", "Rake the rack."),
    "intake": Text(
        "Silted intake or fouled suction pipe",
        "the suction loses {loss:.2f} m more than stated",
        "Clear the silt and debris from the intake chamber and the pipe's mouth.",
    ),
    "valve": Text(
        "Throttled valve",
        "at {valve:.0f} % open, it takes {loss:.2f} m on average",
        "Open it, and regulate by the number of units or their speed.",
    ),
    "pipe": Text(
        "Silt, an air pocket or a partly shut valve in the pipes",
        "they lose {loss:.2f} m more than stated",
        "See that the valves open fully, vent the high points, and flush the main.",
    ),
    "resistance_or_wear": Text(
        "Wear or added resistance",
        "{head:.2f} m of head is unaccounted for",
        "Fit a discharge gauge to tell which.",
    ),
    "lift_or_resistance": Text(
        "High static lift or added resistance",
        "the pump works against {head:.2f} m more than designed",
        "Record both water levels to tell which.",
    ),
    "worn": Text(
        "Worn seal ring or blades",
        _BOTH,
        "Measure the gap at the seal or the blade tips, and plan an overhaul.",
    ),
    "worn_or_clogged": Text(
        "Worn or clogged impeller",
        _LOW_HEAD,
        "Open the casing, clean the impeller and measure its gap.",
    ),
    "air": Text(
        "Air drawn into the suction",
        _BOTH + "; the suction is under vacuum",
        "Tighten the glands and flanges, and see that no vortex forms at the intake.",
    ),
    "clogged_impeller": Text(
        "Clogged impeller, or blades worn short",
        _BOTH,
        "Open the casing, and clean and inspect the impeller.",
    ),
    "rubbing": Text(
        "Rubbing rotor, tight glands or misalignment",
        "the head is on the maker's curve, but the power is {power:.0f} % of the curve's",
        "Check the alignment, and that the rotor turns freely by hand.",
    ),
    "cavitation": Text("Cavitation", f"{_CAVITATING}, and {_LOW_HEAD}", _RAISE_FOREBAY),
    "cavitation_wear": Text("Cavitation, which erodes the impeller", _CAVITATING, _RAISE_FOREBAY),
}
