"""Tables for a paper, with booktabs."""

from pathlib import Path

import pandas as pd

from bikp.io.atomic import replacing

# What pdfLaTeX cannot set as it stands.
SYMBOLS = {
    "✓": r"\surd", "✗": r"\times", "≈": r"\approx", "∞": r"\infty", "≤": r"\le", "≥": r"\ge", "−": "-", "→": r"\to",
    "■": r"\bullet", "<": "<", ">": ">", "|": "|", "√": r"\surd", "‖": r"\|", "⅓": "1/3", "⅔": "2/3",
    "½": "1/2", "¾": "3/4", "⁻": "^-", "⁺": "^+",
    "α": r"\alpha", "β": r"\beta", "ε": r"\varepsilon", "θ": r"\theta", "λ": r"\lambda", "π": r"\pi", "Σ": r"\Sigma",
    **{digit: f"_{k}" for k, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{digit: f"^{k}" for k, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
}  # fmt: skip
ESCAPES = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "[": "{[}", "*": "{*}"}
ESCAPES |= {letter: f"\\{letter}" for letter in "&%$#_{}"} | {letter: f"${code}$" for letter, code in SYMBOLS.items()}


def write_latex(texts: pd.DataFrame, path: Path) -> None:
    """`texts` holds each cell as it is shown on the screen. An empty table leaves no file, not even an old one."""
    if texts.empty:
        return path.unlink(missing_ok=True)

    def escaped(text: object) -> str:
        return "".join(ESCAPES.get(letter, letter) for letter in str(text))

    table = texts.map(escaped).rename(index=escaped, columns=escaped)
    table.index.names, table.columns.names = (
        [name if name is None else escaped(name) for name in axis.names] for axis in (table.index, table.columns)
    )
    alignment = "l" * table.index.nlevels + "r" * table.shape[1]
    latex = table.style.to_latex(hrules=True, column_format=alignment, multirow_align="naive", multicol_align="c")
    with replacing(path) as temporary:
        temporary.write_bytes(latex.encode())
