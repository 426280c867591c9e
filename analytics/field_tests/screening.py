"""Which points a test can be fitted to, and whether the test as a whole makes sense."""

from collections.abc import Sequence

import numpy as np

from analytics.field_tests.fits import Clue
from analytics.field_tests.reduction import LEAST_FLOW, Reduced
from plant.language import marked, numeral, say
from plant.samples import Array, Mask
from plant.site import Unit
from plant.words import signal_text

# No pump, however worn, lies outside these shares of its curves.
POSSIBLE = {"head": (0.5, 1.2), "power": (0.6, 1.4)}
LEAST_EFFICIENCY, MOST_GAIN, MOST_EFFICIENCY = 0.2, 1.15, 0.97
USUAL_SLOPE = 0.15  # how far a correction's slope commonly is from zero
MAX_MISFIT = 3.5  # in standard errors
MAX_SCATTER = 4.0


class Screening:
    def __init__(self, unit: Unit, points: Reduced, clues: Sequence[Clue]) -> None:
        self._unit, self._points, self._clues = unit, points, clues
        places = range(len(points.flow))
        # A point that is `wrong` counts against the test. Others are merely of no use to a fit.
        wrong = [self._fault(place) for place in places]
        self.remarks = [wrong[place] or self._lack(place) for place in places]
        self.is_flagged = np.array([fault is not None for fault in wrong])
        self.refusal = self._refusal() or self._drop_strays()

    @property
    def used(self) -> Mask:
        return np.array([remark is None for remark in self.remarks])

    def _fault(self, place: int) -> str | None:
        points, pumps = self._points, self._points.pumps
        if points.is_stopped[place]:
            return say("the unit was stopped then: check the time and its zone")
        if self._unit.drive_efficiency and not points.has_speed[place]:
            return say("the unit has a drive, so the point needs its speed or frequency")
        if np.isnan(share := points.share[place]):
            return say("the point needs a blade angle within those of the maker's curves")
        if points.flow[place] > 1.1 * pumps.max_flow[place] / pumps.speed_ratio[place]:
            return say(
                "the flow is {times} times the best-efficiency flow, far beyond the curve",
                times=numeral(share, 1),
            )
        for clue in self._clues:
            least, most = POSSIBLE[clue.name]
            if share >= LEAST_FLOW and ((ratio := clue.ratio[place]) < least or ratio > most):
                return say(
                    "the {signal} is {share} of the catalogue's at this flow",
                    signal=signal_text(clue.name),
                    share=_percent(ratio),
                )
        efficiency = points.efficiency[place]
        most = np.fmin(MOST_GAIN * pumps.best_efficiency[place], MOST_EFFICIENCY)
        if efficiency > most or (share >= LEAST_FLOW and efficiency < LEAST_EFFICIENCY):
            return say("the efficiency would be {share}", share=_percent(efficiency))
        return None

    def _lack(self, place: int) -> str | None:
        points = self._points
        if np.isnan(points.head[place]) and np.isnan(points.power[place]):
            return say(
                "neither the head nor the shaft power is known, from readings or the history"
            )
        if points.share[place] < LEAST_FLOW:
            return say(
                "the flow is below {share} of the best-efficiency flow", share=_percent(LEAST_FLOW)
            )
        if all(np.isnan(clue.ratio[place]) for clue in self._clues):
            return say("the maker's curves have no value to compare it with")
        return None

    def _refusal(self) -> str | None:
        wrong, sound = int(self.is_flagged.sum()), int(self.used.sum())
        if wrong < sound:
            return None
        place = int(self.is_flagged.argmax() if wrong else np.nanargmax(self._points.flow))
        count = say("{wrong} of {all} points cannot be right", wrong=wrong, all=len(self.remarks))
        return say(
            "{verdict}. At point {number}, {remark}. "
            "Check the readings and their units of measure, and the unit in the site file.",
            verdict=count if sound else say("no point can be used"),
            number=place + 1,
            remark=self.remarks[place],
        )

    def _drop_strays(self) -> str | None:
        """One at a time, and no more than a third of the points."""
        share = self._points.share
        for _ in range(self.used.sum() // 3):
            strays = [(*_worst(clue, share, self.used), clue.name) for clue in self._clues]
            misfit, place, departure, name = max(strays)
            if misfit <= MAX_MISFIT:
                break
            above = marked("the {signal} lies {share} above the other points' curve")
            below = marked("the {signal} lies {share} below the other points' curve")
            remark = say(
                above if departure > 0 else below,
                signal=signal_text(name),
                share=_percent(abs(departure)),
            )
            self.remarks[place], self.is_flagged[place] = remark, True
        for clue in self._clues:
            used = self.used & np.isfinite(clue.ratio)
            if used.sum() > 1 and np.sqrt(np.mean(_line(clue, share, used)[0] ** 2)) > MAX_SCATTER:
                least, most = clue.ratio[used].min(), clue.ratio[used].max()
                return say(
                    "the points contradict each other: their {signal} scatters from "
                    "{least} to {most} of the catalogue's.",
                    signal=signal_text(clue.name),
                    least=_percent(least),
                    most=_percent(most),
                )
        return None


def _line(clue: Clue, share: Array, used: Mask) -> tuple[Array, Array]:
    """Misfits in standard errors, and leverages, about a line whose slope is unlikely to be big."""
    offset = share[used] - share[used].mean()
    design = np.stack([np.ones(len(offset)), offset], axis=1) / clue.error[used, None]
    hat = design @ np.linalg.solve(design.T @ design + np.diag([0, USUAL_SLOPE**-2]), design.T)
    scaled = clue.ratio[used] / clue.error[used]
    return scaled - hat @ scaled, np.diag(hat)


def _worst(clue: Clue, share: Array, used: Mask) -> tuple[float, int, float]:
    """The largest misfit, judged by the others' scatter; its point; and its share of departure."""
    used = used & np.isfinite(clue.ratio)
    if (count := int(used.sum())) < 3:
        return 0.0, 0, 0.0
    misfits, leverage = _line(clue, share, used)
    standard = np.abs(misfits) / np.sqrt(1 - leverage)
    worst = int(standard.argmax())
    place = int(np.flatnonzero(used)[worst])
    others = used & (np.arange(len(used)) != place)
    # The median, so that a second stray point does not hide the first.
    scatter = 1.5 * np.median(np.abs(_line(clue, share, others)[0])) if count > 3 else 1.0
    gap = misfits[worst] / (1 - leverage[worst]) * clue.error[place]
    return float(standard[worst] / max(scatter, 1)), place, float(gap / (clue.ratio[place] - gap))


def _percent(share: float) -> str:
    return f"{numeral(100 * share, 0 if abs(share) >= 0.1 else 1)} %"
