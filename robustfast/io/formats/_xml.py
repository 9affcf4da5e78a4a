"""Reading XML safely, and a piece at a time. No entity is expanded, and nothing is fetched."""

import contextlib
import io
import re
from collections.abc import Container, Iterator
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from robustfast.io.tables import Source

_CHUNK = 2**18
_DECLARED = re.compile(rb"<\?xml[^>]*encoding=[\"']([\w.-]+)")


def local(tag: str) -> str:
    """A tag without its namespace."""
    return tag.rpartition("}")[2]


def fields(element: Element) -> dict[str, str]:
    """The text of each child."""
    return {local(child.tag): (child.text or "").strip() for child in element}


@contextlib.contextmanager
def _well_formed(source: Source) -> Iterator[None]:
    from defusedxml import DefusedXmlException

    try:
        yield
    except DefusedXmlException:
        raise source.error(
            "the XML declares entities, which are refused. Remove its DOCTYPE."
        ) from None
    except (ParseError, LookupError) as error:
        raise source.error(f"this is no valid XML: {error}.") from None


def checked_text(source: Source, encoding: str | None) -> str:
    """The text, once it is known to declare no entity. They all come before the first element."""
    from defusedxml.ElementTree import iterparse

    declared = _DECLARED.match(source.data)
    own = declared[1].decode() if declared and b"utf" not in declared[1].lower() else None
    text = source.text(encoding or own).lstrip()
    with _well_formed(source):
        next(iterparse(io.StringIO(text), ["start"]), None)
    return text


def whole(source: Source, encoding: str | None) -> Element:
    text, parser = checked_text(source, encoding), XMLParser()
    with _well_formed(source):
        parser.feed(text)
        return parser.close()


def pieces(source: Source, encoding: str | None, sections: Container[str]) -> Iterator[Element]:
    """The root's children, except that those of ``sections`` come one by one in their place.

    Each is dropped once it has been read, so that memory does not grow with the tree.
    """
    text, builder = checked_text(source, encoding), TreeBuilder()
    document, parser = builder.start("", {}), XMLParser(target=builder)
    for first in range(0, len(text) + _CHUNK, _CHUNK):
        going_on = first < len(text)
        with _well_formed(source):
            parser.feed(text[first : first + _CHUNK])
            if not going_on:
                parser.close()
        for root in document:
            for place, child in enumerate(root, 1):
                is_open = going_on and place == len(root)  # only a last child can be unfinished
                if local(child.tag) in sections:
                    yield from child[: len(child) - is_open]
                    del child[: len(child) - is_open]
                elif not is_open:
                    yield child
            del root[: len(root) - going_on]
