"""Gomes da Silva, Clímaco and Figueira (2008): core problems in bi-criteria knapsack problems."""

from bikp.cores.classify import dantzig_solutions, is_dantzig, is_supported, separation
from bikp.cores.instances import example_1, original_instance, random_instance
from bikp.cores.orders import efficiency_orders
from bikp.cores.sizes import core_of, core_sizes, items_changed, sizes_in_order, smallest_cores

__all__ = [
    "core_of",
    "core_sizes",
    "dantzig_solutions",
    "efficiency_orders",
    "example_1",
    "is_dantzig",
    "is_supported",
    "items_changed",
    "original_instance",
    "random_instance",
    "separation",
    "sizes_in_order",
    "smallest_cores",
]
