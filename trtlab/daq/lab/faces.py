"""The steady state of the disc meter, as its run file keeps it."""

from dataclasses import dataclass

from pydantic import TypeAdapter

from trtlab.daq.lab.steadiness import Trend

DOCUMENT = "faces"


@dataclass(frozen=True)
class Faces:
    heater_on_s: float
    start_s: float
    end_s: float
    hot: Trend
    cold: Trend
    power_w: float
    room_c: float | None

    @property
    def difference_k(self) -> float:
        return self.hot.mean - self.cold.mean

    @property
    def drift_percent_h(self) -> float:
        """Of either face or of their difference, whichever is worst, against the difference."""
        hot, cold = self.hot.drift_per_s, self.cold.drift_per_s
        worst_k_s = max(abs(hot), abs(cold), abs(hot - cold))
        return 100 * 3600 * worst_k_s / max(abs(self.difference_k), 1.0)


_STORED = TypeAdapter(Faces)


def faces_text(faces: Faces) -> str:
    return _STORED.dump_json(faces).decode()


def parse_faces(text: str) -> Faces:
    return _STORED.validate_json(text)
