"""Large numbers and long times, short enough for a table."""

_UNITS = (
    (365.25 * 86_400, "years"),
    (86_400, "days"),
    (3_600, "h"),
    (60, "min"),
    (1, "s"),
    (1e-3, "ms"),
    (1e-6, "us"),
)


def amount(value: float | None) -> str:
    """
    >>> amount(8301), amount(1_607_416_105)
    ('8,301', '1.61e9')
    """
    if value is None:
        return "-"
    if value < 1e6:
        return f"{value:,.0f}"
    digits, exponent = f"{value:.2e}".split("e")
    return f"{digits}e{int(exponent)}"


def duration(seconds: float) -> str:
    """
    >>> duration(70_655)
    '19.6 h'
    """
    size, unit = next((pair for pair in _UNITS if seconds >= 2 * pair[0]), _UNITS[-1])
    value = seconds / size
    return f"{value:.3g} {unit}" if value < 999 else f"{amount(value)} {unit}"
