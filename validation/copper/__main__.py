"""`python -m validation.copper [NAME...]`: a table of the field solver's errors. It fails on a miss."""

import sys

from validation.discovery import modules_with


def main(wanted: list[str]) -> int:
    missed = 0
    print("| Case | Quantity | Error | Limit | Result |\n|---|---|---|---|---|")
    for module in modules_with("validation.copper", "figures", wanted).values():
        for figure in module.figures():
            error = "not run" if figure.error is None else f"{figure.error:.2g}"
            result = "met" if figure.is_met else "MISSED"
            print(
                f"| {figure.case} | {figure.quantity} | {error} | {figure.limit:.2g} | {result} |", flush=True
            )
            missed += not figure.is_met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
