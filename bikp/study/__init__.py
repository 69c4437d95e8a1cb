"""What the notebooks share: experiments, their files, claims and figures. Needs the `notebooks` extra."""

from bikp.support.first_call import never_interpret

never_interpret()  # Here, so that it holds in every process that times a method, workers included.
