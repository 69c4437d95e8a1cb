"""Gomes da Silva, Clímaco and Figueira (2004): scatter search for problems with several constraints."""

from bikp.scatter.bcss import diversification_method
from bikp.scatter.instances import example_1, original_instance, random_instance, zitzler_thiele_instance
from bikp.scatter.steps import combine, improve, multiplier_path, reference_set, surrogate

__all__ = [
    "combine",
    "diversification_method",
    "example_1",
    "improve",
    "multiplier_path",
    "original_instance",
    "random_instance",
    "reference_set",
    "surrogate",
    "zitzler_thiele_instance",
]
