"""The one place where text is read from users' files."""

import codecs
import re
from pathlib import Path

from fe_confined.errors import InputError


def read_text(path: Path, megabytes: int) -> str:
    """The text of a file in UTF-8, or in UTF-16 or UTF-32 with its mark, with any line ends."""
    try:
        with path.open("rb") as file:
            data = file.read((megabytes << 20) + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); check the path") from None
    if len(data) > megabytes << 20:
        raise InputError(f"is over {megabytes} MB; check that it is the right file")
    encoding = "utf-8-sig"
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8; save the file as UTF-8") from None
    if "\0" in text:
        raise InputError("is not text, or is UTF-16 without a mark; save the file as UTF-8")
    return re.sub(r"\r+\n|\r", "\n", text)
