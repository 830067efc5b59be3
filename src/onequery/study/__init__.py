"""Success rates, and the paper's experiments."""

from onequery.study.composites import composites
from onequery.study.orders import orders
from onequery.study.safe_primes import safe_primes
from onequery.study.success import success

__all__ = ["composites", "orders", "safe_primes", "success"]
