"""`telrel --help` beside importing pandas."""

import sys

from measure import TELREL, process_cost, show_ratio


def main() -> None:
    ours = process_cost(TELREL, "--help", repeats=7).seconds
    peer = process_cost(sys.executable, "-c", "import pandas", repeats=7).seconds
    show_ratio("--help / import pandas", ours / peer, f"{ours:.2f} s, {peer:.2f} s", at_most=1)


if __name__ == "__main__":
    main()
