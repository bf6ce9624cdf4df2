"""Amounts of money as the lessons write them."""

from anomaly_lab.markup import literal


def plain_dollars(amount: float) -> str:
    """Write an amount for a chart or a table. Only a small amount shows its cents."""
    has_cents = amount < 100 and not round(float(amount), 2).is_integer()
    return f"${amount:.2f}" if has_cents else f"${amount:,.0f}"


def dollars(amount: float) -> str:
    """Write an amount for Markdown, where two bare dollar signs would enclose a formula."""
    return literal(plain_dollars(amount))
