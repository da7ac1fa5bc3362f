"""A notebook's pictures, as data URLs that a page can show safely."""

import functools
import io
import re
from collections.abc import Mapping

from PIL import Image, ImageDraw

from lib.support.embedding import data_uri

# What every browser draws. SVG is left out, since it can hold a script.
_SHOWN = ("png", "jpeg", "jpg", "gif", "webp", "avif", "bmp")
_EMBEDDED = re.compile(r"data:image/([\w.+-]+);base64,([A-Za-z0-9+/=]+)")
_LINK = re.compile(
    r"""!\[[^\]\n]{0,500}\](?:\(\s*<?([^)>"\n]+)|\[([^\]\n]+)\])"""
    r"""|<img\s[^>]{0,500}?src\s*=\s*["']?([^"'>\n]+)""",
    re.IGNORECASE,
)


def from_bundle(bundle: Mapping[str, str]) -> list[str]:
    """The pictures in one attachment or output, which may come in several media types."""
    for kind in _SHOWN:
        if data := "".join(bundle.get(f"image/{kind}", "").split()):
            return take_embedded(f"data:image/{kind};base64,{data}")[1] or [placeholder()]
    if any(medium.startswith("image/") or medium == "application/pdf" for medium in bundle):
        return [placeholder()]
    return take_embedded(bundle.get("text/html", ""))[1]


def take_embedded(text: str) -> tuple[str, list[str]]:
    """The text with the word "picture" for each data URL, and those pictures."""
    found = [one[0] if one[1] in _SHOWN else placeholder() for one in _EMBEDDED.finditer(text)]
    return _EMBEDDED.sub("picture", text), found


def linked_files(markdown: str) -> list[str]:
    """What the text shows as pictures: attachments, files and addresses, each once."""
    return list(dict.fromkeys("".join(groups).strip() for groups in _LINK.findall(markdown)))


@functools.cache
def placeholder() -> str:
    """A picture that stands where one cannot be shown, and says so."""
    image, file = Image.new("L", (560, 48), 235), io.BytesIO()
    text = "This kind of picture cannot be shown here. See the notebook."
    ImageDraw.Draw(image).text((14, 13), text, font_size=18, fill=0)
    image.save(file, "png")
    return data_uri("image/png", file.getvalue())
