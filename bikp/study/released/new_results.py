"""What released notebooks take from `book.new_results`."""

from bikp.study.released.cores_beyond import growth_answer as growth_in_words  # noqa: F401
from bikp.study.released.cores_beyond import rule_answer as rule_in_words  # noqa: F401
from bikp.study.released.grouped_appendices import tradeoff_answer as tradeoff_in_words  # noqa: F401
from bikp.study.released.scatter_gap import split_in_words as gap_in_words  # noqa: F401
