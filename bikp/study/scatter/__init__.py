"""Everything on the scatter search paper: Gomes da Silva, Clímaco and Figueira (2004).

`contest` measures Table I and `measure` Table II; `readings` tries other readings of the method, `probes` the paper's
reasons, and `gap` our own question. `results` labels the raw rows, `findings` judges, and the rest draws.
"""

# Released notebooks take these from here.
from bikp.scatter.multipliers import PAPERS_NORM as FITTED_NORM  # noqa: F401
from bikp.study.scatter.contest import (  # noqa: F401
    CONTENDERS,
    TABLE_I_READINGS,
    comparison,
    comparison_instance,
    counts,
    rivals,
)
from bikp.study.scatter.measure import LARGE, READINGS, UNIFORM  # noqa: F401
