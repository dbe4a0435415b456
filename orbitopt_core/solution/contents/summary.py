"""What a solution shows of itself at a prompt and in a notebook."""

from html import escape
from typing import NamedTuple

from orbitopt_core.problem.reading.text import one_line

# A notebook would typeset whatever stands between two dollar signs in a name.
_NO_MATHEMATICS = "tex2jax_ignore mathjax_ignore"


class Summary(NamedTuple):
    name: str
    verdict: str  # the certificate's sentence
    figures: dict[str, str]
    message: str

    def text(self) -> str:
        width = max(map(len, self.figures))
        rows = (f"{label:{width}}  {value}" for label, value in self.figures.items())
        return "\n".join(filter(None, [*map(one_line, self[:2]), *rows, one_line(self.message)]))

    def html(self) -> str:
        name, verdict, message = (
            escape(one_line(text)) for text in (self.name, self.verdict, self.message)
        )
        rows = "".join(
            f'<tr><th scope="row">{escape(label)}</th><td>{escape(value)}</td></tr>'
            for label, value in self.figures.items()
        )
        parts = (
            name and f"<p><strong>{name}</strong></p>",
            f"<p>{verdict}</p><table>{rows}</table>",
            message and f"<p>{message}</p>",
        )
        return f'<div class="{_NO_MATHEMATICS}">{"".join(parts)}</div>'
