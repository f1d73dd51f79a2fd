"""Text, HTML, LaTeX and SVG from plain grids."""
