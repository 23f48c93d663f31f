"""bench/ode.yaml as a loop of SciPy's solve_ivp."""
import random

from scipy.integrate import solve_ivp  # type: ignore

from blocks import Floats
from loop import estimate

HORIZON, RECOVERY = 160, 0.1
# Croupier's tolerance is relative down to a millionth of the largest stock, here about 1.
RELATIVE, ABSOLUTE = 1e-6, 1e-12


def finally_recovered() -> float:
    contact = random.uniform(0.2, 0.4)

    def rates(_: float, stocks: Floats) -> tuple[float, float, float]:
        susceptible, infected, _ = stocks.tolist()  # Python's floats are quicker than NumPy's scalars
        infections, recoveries = contact * susceptible * infected, RECOVERY * infected
        return -infections, infections - recoveries, recoveries

    path = solve_ivp(rates, (0, HORIZON), (0.999, 0.001, 0.0), method="RK45", rtol=RELATIVE, atol=ABSOLUTE)
    return float(path.y[2, -1])


if __name__ == "__main__":
    estimate(finally_recovered)
