"""A PID controller that trims a feed-forward term."""

from trtlab.site.rig import Gains


class Pid:
    """Output = feed-forward + PID, kept between 0 and `highest` without winding up."""

    def __init__(self, gains: Gains) -> None:
        self._gains = gains
        self._integral = 0.0
        self._last_error: float | None = None

    def restart(self) -> None:
        self._integral, self._last_error = 0.0, None

    def update(self, feed_forward: float, error: float, dt_s: float, highest: float) -> float:
        gains = self._gains
        slope = 0.0 if self._last_error is None or dt_s <= 0 else (error - self._last_error) / dt_s
        self._last_error = error
        direct = feed_forward + gains.proportional * error + gains.derivative_s * slope
        # However slow the scans, one step takes up at most half of the error, which is stable.
        integral = self._integral + min(gains.integral_per_s * dt_s, 0.5) * error
        wanted = direct + integral
        if not ((wanted > highest and error > 0) or (wanted < 0 and error < 0)):
            self._integral = integral
        return min(max(wanted, 0.0), highest)
