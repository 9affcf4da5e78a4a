"""Notes tell the user of a choice that was made for them. They go to the logger ``robustfast``."""

import logging

log = logging.getLogger("robustfast")


def note(place: object, text: str) -> None:
    log.warning("%s: %s", place, text)
