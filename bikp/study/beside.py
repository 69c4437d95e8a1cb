"""One of the paper's tables with our rows among its own, and each row marked with whose it is."""

from html import escape
from typing import Any

import pandas as pd

from bikp.study.verdicts.published import Claim, beside, decimals, published, row_name

PAPER, AUTHORS, OURS = "the paper", "ours, authors' instances", "ours"
WHOSE = "whose"
DIFFERENT = "background:#fdf3c8;color:#222"


class Beside:
    """The first level of `table`'s index names the paper's row. A second, if any, says whose instances a row has.

    Rows on the authors' instances, or all rows if there is no second level, are compared digit by digit.
    `counted_in` is the table that gives the paper's number of instances, if this one does not.
    """

    def __init__(self, study: str, source: str, table: pd.DataFrame, counted_in: str = "") -> None:
        self.study, self.source, self.counted_in = study, source, counted_in or source
        if table.index.nlevels == 1:
            table = table.set_index(pd.Index([OURS] * len(table)), append=True)
        self.ours = table.rename_axis([table.index.names[0], WHOSE])
        is_same = self.ours.index.isin([AUTHORS, OURS], level=WHOSE)
        self.cells = beside(study, source, self.ours[is_same].droplevel(WHOSE))
        self.other_cells = beside(study, source, self.ours[~is_same].droplevel(WHOSE))
        self.misses = self.cells[~self.cells.agrees].set_index(["row", "column"]).difference.to_dict()

    def values(self) -> pd.DataFrame:
        """Each row of the paper's, as printed, ahead of ours."""
        rows = {}
        for label in self.ours.index.unique(0):
            cells = {column: Claim(self.source, row_name(self.ours, label), column) for column in self.ours}
            printed = {column: published(self.study).get(cell, "") for column, cell in cells.items()}
            if any(printed.values()):
                if "instances" in cells:
                    printed["instances"] = published(self.study).get(
                        cells["instances"]._replace(source=self.counted_in), ""
                    )
                rows[label, PAPER] = printed
            own = self.ours.xs(label, level=0).astype(object)
            for whose in sorted(own.index, key=lambda whose: whose != AUTHORS):
                rows[label, whose] = own.loc[whose].to_dict()
        index = pd.MultiIndex.from_tuples(rows, names=self.ours.index.names)
        return pd.DataFrame(list(rows.values()), index, dtype=object)

    def texts(self) -> pd.DataFrame:
        """With the paper's decimals, and in brackets the difference from a value that should be the same."""
        texts = self.values()
        for column in texts:
            printed = [cell for cell in published(self.study) if cell.column == column]
            printed.sort(key=lambda cell: cell.source != self.source)
            digits = decimals(self.study, printed[0]) if printed else 2
            texts[column] = [self._text(row, column, value, digits) for row, value in texts[column].items()]
        return texts

    def _text(self, row: tuple[Any, str], column: str, value: Any, digits: int) -> str:
        if isinstance(value, str) or pd.isna(value):
            return value if isinstance(value, str) else ""
        text = (
            str(value) if isinstance(value, int) else f"{value * (1 + 1e-12):.{digits}f}"
        )  # A half goes up, as in print.
        return f"{text} ({self._miss(row, column):+g})" if self._miss(row, column) is not None else text

    def _miss(self, row: tuple[Any, str], column: str) -> float | None:
        label, whose = row
        return self.misses.get((row_name(self.ours, label), column)) if whose in (AUTHORS, OURS) else None

    def html(self) -> str:
        texts = self.texts()
        header = "".join(f"<th>{escape(str(name or ''))}</th>" for name in (*texts.index.names, *texts.columns))
        lines, previous = [f"<tr>{header}</tr>"], None
        for (label, whose), row in texts.iterrows():
            is_first, previous = label != previous, label
            line = f"<th>{escape(str(label)) if is_first else ''}</th><td>{escape(whose)}</td>"
            for column, text in row.items():
                style = "" if self._miss((label, whose), column) is None else f' style="{DIFFERENT}"'
                line += f"<td{style}>{escape(text)}</td>"
            style = "border-top:2px solid #999;" * is_first + "font-style:italic" * (whose == PAPER)
            lines.append(f'<tr style="{style}">{line}</tr>')
        return '<table class="beside">' + "\n".join(lines) + "</table>"
