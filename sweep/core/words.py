"""Times and rates as people read them."""


def format_seconds(seconds: float) -> str:
    for unit, length in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.1f} {unit}"
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds:.2f} s"


def format_rate(rate: float) -> str:
    for word, size in (("billion", 1e9), ("million", 1e6)):
        if rate >= size:
            return f"{rate / size:.3g} {word} points/s"
    return f"{rate:,.0f} points/s" if rate >= 100 else f"{rate:.2g} points/s"
