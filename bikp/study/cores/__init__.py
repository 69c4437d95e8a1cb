"""Everything on the cores paper: Gomes da Silva, Clímaco and Figueira (2008).

`measure` has the experiment of its tables, `probes` those for its claims in words, and `beyond` our own. `results`
reads the raw rows, which a notebook turns into tables. `findings` and `examples` judge, and the `figures` modules draw.
"""

# Released notebooks take these from here.
from bikp.study.cores.beyond import APPROXIMATION, CRITERIA  # noqa: F401
from bikp.study.cores.measure import LARGE, OWN_FILES, REPLICATES, SIZES, core_tasks, pooled  # noqa: F401
from bikp.study.cores.probes import STEPPING  # noqa: F401
