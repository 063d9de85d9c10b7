"""Keeping a late Modbus reply from being taken for the answer to a later request.

An RTU reply does not say which request it answers, and no wait is sure to outlast a late one.
But it does say how many registers it holds. So once a read goes unanswered, later reads ask for
another number of registers, and the late reply is known by its length whenever it comes.
"""

import math
from collections.abc import Iterable

QUARANTINE_S = 3.0
FORGOTTEN_S = 60.0


class ReplyLengths:
    """The register counts for which one instrument still owes a reply.

    A count is used again only when a later request has been answered, which is proof from an
    instrument that answers in order; and then the one that was lost longest ago.
    """

    def __init__(self) -> None:
        self._lost_at_s: dict[int, float] = {}
        self._awaited: list[int] = []

    @property
    def newest_awaited(self) -> int | None:
        return self._awaited[-1] if self._awaited else None

    def choose(self, counts: Iterable[int], now_s: float) -> int | None:
        """The safest of these counts, and the first among equals. None if all are awaited."""
        usable = (count for count in counts if count not in self._awaited)
        return max(usable, key=lambda n: min(self.age_s(n, now_s), FORGOTTEN_S), default=None)

    def all_settled(self, now_s: float) -> bool:
        """Whether no reply of any length is still to be expected."""
        recent = (self.age_s(count, now_s) < QUARANTINE_S for count in self._lost_at_s)
        return not self._awaited and not any(recent)

    def age_s(self, count: int, now_s: float) -> float:
        return now_s - self._lost_at_s.get(count, -math.inf)

    def lost(self, count: int, now_s: float) -> None:
        self._lost_at_s[count] = now_s
        if count not in self._awaited:
            self._awaited.append(count)

    def answered(self, count: int) -> None:
        """Note a reply. If its count was awaited it may be an old one, so that stays awaited."""
        self._awaited = [count] if count in self._awaited else []
