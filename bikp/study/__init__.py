"""What the notebooks share: experiments, their files, claims and figures. Needs the `notebooks` extra."""
