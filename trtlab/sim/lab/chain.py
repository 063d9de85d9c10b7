"""Heat conduction along a row of lumps, exact over any step of constant input."""

import numpy as np

from trtlab.arrays import FloatArray


class Chain:
    """C dT/dt = q - K T, solved in the modes of the symmetric matrix C^-1/2 K C^-1/2."""

    def __init__(
        self,
        capacities_j_k: FloatArray,
        links_w_k: FloatArray,
        leaks_w_k: FloatArray,
        start_c: float,
    ) -> None:
        """`links_w_k` join neighbours. `leaks_w_k` lead out of each lump, to 0 C."""
        own_w_k = leaks_w_k + np.append(links_w_k, 0) + np.append(0, links_w_k)
        matrix = np.diag(own_w_k) - np.diag(links_w_k, 1) - np.diag(links_w_k, -1)
        self._root = np.sqrt(capacities_j_k)
        self._rates, self._modes = np.linalg.eigh(matrix / np.outer(self._root, self._root))
        self.temperatures_c = np.full(capacities_j_k.size, start_c)

    def advance(self, heat_w: FloatArray, dt_s: float) -> None:
        """A leak to a temperature other than 0 C adds its conductance times that to `heat_w`."""
        steady = (heat_w / self._root) @ self._modes / self._rates
        now = (self.temperatures_c * self._root) @ self._modes
        then = steady + (now - steady) * np.exp(-self._rates * dt_s)
        self.temperatures_c = self._modes @ then / self._root
