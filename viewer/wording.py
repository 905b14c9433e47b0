"""Phrases that the messages share."""

from collections.abc import Sequence


def counted(number: float, noun: str) -> str:
    """Such as "1 disk" or "1,720 disks"."""
    plural = noun + ("es" if noun.endswith(("s", "x")) else "s")
    return f"{number:,.0f} {noun if number == 1 else plural}"


def listed(noun: str, numbers: Sequence[int], most: int = 10) -> str:
    """Such as "lines 3, 7–9 and 12 more"."""
    runs: list[list[int]] = []
    shown = 0
    for number in numbers:
        if runs and number - runs[-1][1] in (0, 1):
            runs[-1][1] = number
        elif len(runs) < most:
            runs.append([number, number])
        else:
            break
        shown += 1
    text = ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in runs)
    rest = f" and {len(numbers) - shown:,} more" if shown < len(numbers) else ""
    return f"{noun}{'' if len(numbers) == 1 else 's'} {text}{rest}"


def quoted(text: str) -> str:
    """A piece of the file, short and free of control characters."""
    text = text.strip()
    return repr(text if len(text) <= 60 else text[:57] + "...")
