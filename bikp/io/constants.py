"""Typed rules on a criterion that has a constant, such as "changes <= 3"."""

from collections.abc import Callable, Mapping

from bikp.io.column import Column
from bikp.io.typed_rules import TypedRule
from bikp.rules import Rule
from bikp.support.scaling import Exact, in_words


def rules_with_constants(
    typed: TypedRule, constants: Mapping[Column, Exact], rules_of: Callable[[TypedRule], list[Rule]]
) -> list[Rule]:
    """A rule limits the true total, so the constants of its columns move to its limit."""
    if not (shifted := [column for column in typed.totalled if constants.get(column)]):
        return rules_of(typed)
    terms = typed.total.plus(typed.limit.scaled(-1)).terms
    is_in_product = any(column in shifted for product in terms if len(product) > 1 for column in product)
    if typed.kind != "total" or typed.conditions or typed.per or is_in_product:
        name = shifted[0].name
        raise typed.place.error(f"only the whole total of {name!r} can be limited, as in '{name} <= 3'")
    constant = sum(terms[column,] * constants[column] for column in shifted)
    (rule,) = rules_of(typed._replace(limit=typed.limit._replace(constant=typed.limit.constant - constant)))
    subject = f"{rule.measure.subject} on top of the {in_words(constant)} that choosing nothing gives"
    rule.words, rule.stated = typed.text, rule.measure._replace(subject=subject)
    return [rule]
