"""A mixed-integer linear program, written a block at a time and solved by HiGHS."""

import math

import numpy as np
from numpy.typing import ArrayLike

from plant.samples import Array, Indices


class Program:
    def __init__(self) -> None:
        self._columns: list[Array] = []  # least, most, cost, and whether it is whole
        self._rows: list[Array] = []  # least and most
        self._terms: list[Array] = []  # row, column and factor
        self._charges: list[Array] = []
        self._width = self._height = 0

    def variables(
        self,
        shape: int | tuple[int, ...],
        least: ArrayLike = 0.0,
        most: ArrayLike = math.inf,
        cost: ArrayLike = 0.0,
        whole: bool = False,
    ) -> Indices:
        places = self._width + np.arange(np.prod(shape)).reshape(shape)
        self._width += places.size
        self._columns.append(_aligned(places, least, most, cost, whole)[1:])
        return places

    def rows(
        self, shape: int | tuple[int, ...], least: ArrayLike = -math.inf, most: ArrayLike = math.inf
    ) -> Indices:
        """Sums that must lie between two bounds. `put` gives them their terms."""
        places = self._height + np.arange(np.prod(shape)).reshape(shape)
        self._height += places.size
        self._rows.append(_aligned(places, least, most)[1:])
        return places

    def put(self, rows: ArrayLike, variables: ArrayLike, factors: ArrayLike = 1.0) -> None:
        """The three are broadcast against each other."""
        terms = _aligned(rows, variables, factors)
        self._terms.append(terms[:, terms[2] != 0])

    def charge(self, variables: ArrayLike, cost: ArrayLike) -> None:
        self._charges.append(_aligned(variables, cost))

    def solve(self, seconds: float, gap: float = 1e-3, nodes: int = 300) -> Array | None:
        """The best that is found within these bounds on the work, if any is."""
        import highspy  # large, and many a service never plans

        least, most, cost, whole = np.hstack(self._columns)
        for variables, charge in self._charges:
            np.add.at(cost, variables.astype(np.intp), charge)
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("threads", 1)  # the other core is for the polls
        solver.setOptionValue("time_limit", float(seconds))
        solver.setOptionValue("mip_rel_gap", gap)
        solver.setOptionValue("mip_max_nodes", nodes)
        model = highspy.HighsLp()
        model.num_row_, model.num_col_ = self._height, self._width
        model.col_lower_, model.col_upper_, model.col_cost_ = least, most, cost
        model.row_lower_, model.row_upper_ = np.hstack(self._rows)
        model.integrality_ = [highspy.HighsVarType(int(own)) for own in whole]
        matrix = model.a_matrix_
        matrix.start_, matrix.index_, matrix.value_ = self._by_column()
        if solver.passModel(model) == highspy.HighsStatus.kError:
            return None
        solver.run()
        if solver.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        found = np.array(solver.getSolution().col_value)
        return np.where(whole, found.round(), found)

    def _by_column(self) -> tuple[list[int], list[int], list[float]]:
        """Where each column begins, and the terms' rows and factors. Those of one cell add up."""
        rows, variables, factors = np.hstack(self._terms)
        cells, of_term = np.unique(variables * self._height + rows, return_inverse=True)
        columns, rows = np.divmod(cells.astype(np.intp), self._height)
        starts = columns.searchsorted(np.arange(self._width + 1))
        return starts.tolist(), rows.tolist(), np.bincount(of_term, factors).tolist()


def _aligned(*arrays: ArrayLike) -> Array:
    return np.array([np.ravel(one) for one in np.broadcast_arrays(*arrays)], float)
