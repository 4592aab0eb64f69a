"""Times eleven period doublings of several buds of z^-2 + c. Run: python benchmarks/cascade.py"""

import time

from animate.theory import cascade

DOUBLINGS = 11
CASES = [(2, 20), (3, 20), (5, 20), (2, 100), (50, 20)]


def main() -> None:
    print("bud  digits  last period  seconds     delta")
    for period, digits in CASES:
        start = time.perf_counter()
        last = cascade(period, DOUBLINGS, digits)[-1]
        seconds = time.perf_counter() - start
        print(f"{period:3}  {digits:6}  {last.period:11}  {seconds:7.2f}  {last.delta:.6f}")


if __name__ == "__main__":
    main()
