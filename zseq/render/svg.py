"""`Picture`, and the few SVG shapes that the pictures are made of."""

from __future__ import annotations

import colorsys
import os

from zseq.errors import InputError, brief, require

PAPER, INK, FAINT = "#fdfcf8", "#1d2129", "#737a86"
_COLOURS = ("#0b6bb5", "#c8440b", "#12805c", "#9b3fb0", "#a87a00", "#0a8f9e", "#c2256d", "#6b4f2a")
#: Hues that are this fraction of a turn apart never come close to repeating.
_GOLDEN_TURN = 0.618034

Point = tuple[float, float]


def escape(text: str) -> str:
    """Text for HTML or SVG. Characters that XML forbids are replaced."""
    from html import escape as escape_markup  # its table of entities is slow to import

    if not text.isprintable():
        text = "".join(char if char.isprintable() else "\ufffd" for char in text)
    return escape_markup(text)


def colour(ball: int) -> str:
    """A colour for each ball, all dark enough for the paper."""
    if ball < len(_COLOURS):
        return _COLOURS[ball]
    red, green, blue = colorsys.hls_to_rgb(ball * _GOLDEN_TURN % 1, 0.28 + 0.07 * (ball % 3), 0.75)
    return f"#{round(255 * red):02x}{round(255 * green):02x}{round(255 * blue):02x}"


class Picture:
    """An SVG drawing, with its own background so that it reads on light and dark pages.

    >>> Shape.from_siteswap("3").draw(0, 6)
    <Picture: Juggling pattern on beats 0 to 5>
    """

    def __init__(self, svg: str, title: str) -> None:
        self._svg, self._title = svg, title

    @property
    def svg(self) -> str:
        """The whole SVG document."""
        return self._svg

    def _repr_svg_(self) -> str:
        return self.svg

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the SVG to a file.

        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     Shape.from_siteswap("3").draw(0, 6).save(pathlib.Path(folder, "cascade.svg"))
        """
        require(path, str | os.PathLike, "path", "a file name")
        if os.path.splitext(path)[1].lower() in (".png", ".pdf", ".jpg", ".jpeg", ".eps", ".gif"):
            raise InputError(f"A picture is saved as SVG, not as {brief(os.fspath(path))}. End the name in .svg.")
        with open(path, "w", encoding="utf-8") as file:
            file.write(self.svg)

    def __repr__(self) -> str:
        return f"<Picture: {self._title}>"


class Canvas:
    """Collects elements, in the order in which they are painted."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self._elements: list[str] = []

    def add(self, tag: str, kind: str, content: str = "", /, **attributes: float | str) -> None:
        pairs = "".join(
            f' {name.replace("_", "-")}="{escape(value) if isinstance(value, str) else round(value, 1)}"'
            for name, value in attributes.items()
        )
        self._elements.append(f'<{tag} class="{kind}"{pairs}>{escape(content)}</{tag}>')

    def text(self, kind: str, at: Point, content: str, size: float = 14, fill: str = INK) -> None:
        self.add("text", kind, content, x=at[0], y=at[1] + 0.35 * size, font_size=size, fill=fill)

    def line(self, kind: str, start: Point, end: Point, stroke: str, **style: float | str) -> None:
        self.add("line", kind, x1=start[0], y1=start[1], x2=end[0], y2=end[1], stroke=stroke, **style)

    def circle(self, kind: str, at: Point, radius: float, stroke: str, **style: float | str) -> None:
        self.add("circle", kind, cx=at[0], cy=at[1], r=radius, stroke=stroke, **{"fill": PAPER, **style})

    def pill(self, kind: str, at: Point, half_width: float, radius: float, **style: float | str) -> None:
        """A circle that is drawn out sideways."""
        place = {"x": at[0] - half_width, "y": at[1] - radius, "width": 2 * half_width, "height": 2 * radius}
        self.add("rect", kind, **place, rx=radius, **{"fill": PAPER, **style})

    def path(self, tag: str, kind: str, points: list[Point], stroke: str, **style: float | str) -> None:
        corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        self.add(tag, kind, points=corners, stroke=stroke, stroke_linejoin="round", **{"fill": "none", **style})

    def window(self, margin: float, top: float, bottom: float) -> str:
        """A value for `clip_path`. It is named by its place, since the pictures on one page share their names."""
        x, y, width, height = map(round, (margin, top, self.width - 2 * margin, bottom - top))
        name = f"zseq-{x}-{y}-{width}-{height}"
        area = f'<rect x="{x}" y="{y}" width="{width}" height="{height}"/>'
        self._elements.append(f'<clipPath id="{name}">{area}</clipPath>')
        return f"url(#{name})"

    def arrowhead(self, start: Point, end: Point, stroke: str) -> None:
        tip, back = complex(*end), complex(*start) - complex(*end)
        corners = [tip - 2 * back / abs(back), *(tip + back / abs(back) * complex(9, side) for side in (5, -5))]
        self.add("polygon", "arrowhead", points=" ".join(f"{z.real:.1f},{z.imag:.1f}" for z in corners), fill=stroke)

    def picture(self, title: str) -> Picture:
        width, height = round(self.width), round(self.height)
        lines = [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" role="img" font-family="DejaVu Sans, Verdana, sans-serif" '
            'text-anchor="middle">',
            f"<title>{escape(title)}</title>",
            f'<rect class="background" width="{width}" height="{height}" rx="8" fill="{PAPER}"/>',
            *self._elements,
            "</svg>\n",
        ]
        return Picture("\n".join(lines), title)
