"""Complete fronts by bands (Gomes da Silva, Clímaco and Figueira 2008, Section 4.2). See docs/architecture.md."""

from bikp.exact.front import exact_front

__all__ = ["exact_front"]
