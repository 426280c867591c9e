"""A warning while the cavitation margin is thin, and more once it is gone."""

import numpy as np

from analytics.alarms.pumps.check import Verdict, surely
from analytics.alarms.pumps.view import View
from analytics.calc.suction import MARGIN_SHARE
from plant.pump_alarms import Changes
from plant.samples import Array
from plant.site import Unit


def has_suction_curve(unit: Unit) -> bool:
    curve = unit.model.curves[0] if unit.model else None
    return bool(curve and np.isfinite([curve.npsh_required, curve.allowable_vacuum]).any())


def rough(unit: Unit) -> Changes:
    """Rudnev's formula is no ground for more."""
    return {"priority": "low"}


def thin(view: View, margin: Array, limit: Array) -> Verdict:
    wanted = np.fmax(limit, MARGIN_SHARE * view["npsh_required"])
    return Verdict(_shortfall(view, wanted), {"wanted": (wanted.round(1), "m")})


def gone(view: View, margin: Array, limit: Array) -> Verdict:
    return Verdict(_shortfall(view, 0.0))


def _shortfall(view: View, wanted: Array | float) -> Array:
    least, most = view.frame.margin_bounds
    return view.steady(surely(wanted - most, wanted - least))
