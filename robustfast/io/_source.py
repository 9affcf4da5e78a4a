"""A file's bytes, and its text."""

import codecs
import logging
import os
import re
import sys
import unicodedata
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeAlias

from robustfast.errors import CycleError, InputError

Readable: TypeAlias = "str | os.PathLike[str] | IO[Any] | Source"

MOST_BYTES = 2**29

log = logging.getLogger("robustfast")

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


class Source(NamedTuple):
    name: str
    data: bytes

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.name}: {cause}")

    def named_in(self, error: InputError) -> InputError:
        return with_place(self.name, error)

    def note(self, text: str) -> None:
        """Tell the user of a choice that was made for them."""
        log.warning("%s: %s", self.name, text)

    def text(self, encoding: str | None = None) -> str:
        """The decoded text, with every line ending in a bare line feed."""
        encoding = encoding or self._marked_encoding()
        try:
            text = self.data.decode(encoding or "utf-8")
        except LookupError:
            raise self.error(f'there is no encoding "{encoding}". Try cp1252 or cp949.') from None
        except UnicodeError as error:
            if encoding is not None:
                line = self.data.count(b"\n", 0, getattr(error, "start", 0)) + 1
                raise self.error(f"line {line} is not {encoding}. Set --encoding.") from None
            text = self._legacy_text()
        if "\0" in text:
            raise self.error("this is neither text nor a workbook. If it is text, set --encoding.")
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        return text.lstrip("\ufeff").rstrip("\x1a")

    def _marked_encoding(self) -> str | None:
        for mark, encoding in _MARKS.items():
            if self.data.startswith(mark):
                return encoding
        even, odd = self.data[:4096:2].count(0), self.data[1:4096:2].count(0)
        if max(even, odd) > min(len(self.data), 4096) // 16:
            return "utf-16-be" if even > odd else "utf-16-le"
        return None

    def _legacy_text(self) -> str:
        """Western text has its accents among plain letters, and Korean text runs of Hangul."""
        western, korean = _decoded(self.data, "cp1252"), _decoded(self.data, "cp949")
        letters = [c for c in (korean or "")[:200_000] if not c.isascii() and c.isalpha()]
        common = sum("가" <= c <= "힣" and len(c.encode("euc-kr")) == 2 for c in letters)
        may_be_korean = korean is not None and common >= 0.9 * len(letters) > 0
        lone = re.findall(r"(?<![가-힣])[가-힣](?![가-힣])", korean or "")
        in_words = re.findall(r"[A-Za-z]{2}[가-힣](?![가-힣])", korean or "")
        if may_be_korean and (len(lone) < len(letters) or western is None or not in_words):
            self.note("read as cp949 (Korean). If names look wrong, set --encoding.")
            return korean or ""
        partly_utf8 = re.search(rb"[\xc2\xc3][\x80-\xbf]", self.data)
        if western is not None and not partly_utf8 and not re.search(r"[À-ÿ]{4}", western):
            self.note("read as cp1252 (Western). If names look wrong, set --encoding.")
            return western
        from charset_normalizer import from_bytes

        guess = from_bytes(self.data[:200_000]).best()
        raise self.error(
            "the text is not UTF-8, UTF-16, cp1252 or cp949. Save it as UTF-8, or set --encoding"
            + (f" (perhaps {guess.encoding})." if guess else ".")
        )


def with_place(place: str, error: InputError) -> InputError:
    if isinstance(error, CycleError):
        return CycleError(f"{place}: {error}", error.cycle)
    return InputError(f"{place}: {error}")


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def open_source(path: Readable) -> Source:
    """``"-"`` is standard input."""
    if isinstance(path, Source):
        return path
    if isinstance(path, str | os.PathLike) and path != "-":
        name = os.fsdecode(path)
        try:
            with Path(name).open("rb") as file:
                too_large = os.fstat(file.fileno()).st_size > MOST_BYTES
                data = b"" if too_large else file.read(MOST_BYTES + 1)
        except (OSError, ValueError) as error:
            raise InputError(f"{name}: {getattr(error, 'strerror', error)}.") from None
    else:
        stream: Any = sys.stdin.buffer if path == "-" else path
        if not hasattr(stream, "read"):
            raise InputError(f"Expected a path or an open file, not {type(path).__name__}.")
        name = "standard input" if path == "-" else str(getattr(stream, "name", "input"))
        data, too_large = stream.read(MOST_BYTES + 1), False
    source = Source(name, data.encode() if isinstance(data, str) else data)
    if too_large or len(source.data) > MOST_BYTES:
        raise source.error(f"the file is past the limit of {MOST_BYTES >> 20} MiB.")
    if not source.data or source.data.isspace():
        raise source.error("the file is empty.")
    return source


def folded(text: str) -> str:
    """Letters and digits only, without case or accents, for comparing headers and words."""
    return "".join(
        c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalnum() or c == "#"
    )
