"""A drawing."""

from dataclasses import dataclass, field

from . import _native
from ._options import FilePath, PictureFormat


@dataclass(frozen=True)
class Picture:
    """What `draw` gives. A notebook shows it if it is SVG."""

    format: PictureFormat
    text: str = field(repr=False)

    def save(self, path: FilePath) -> None:
        """The file appears whole or not at all."""
        _native.write_text(path, self.text)

    def __str__(self) -> str:
        return self.text

    def _repr_svg_(self) -> str | None:
        return self.text if self.format == "svg" else None
