"""Reading an arrangement of docks that Qt saved."""

import re

from PySide6.QtCore import QByteArray

# Qt keeps a dock's old place after the dock has been taken out, and may save that place as on show. Such a record is a
# marker, the dock's name in UTF-16, the flag for being on show, a position and a size, and then no size limits.
_VACATED_PLACE = re.compile(rb"(\xfb\0\0\0.(?:\0[a-z_])+)\x01(.{8}\0{8})", re.DOTALL)


def read_state(stored: str) -> QByteArray:
    """Returns the state to restore, in which a panel that belonged to an earlier layout stays hidden."""
    state = bytes(QByteArray.fromBase64(stored.encode()).data())
    return QByteArray(_VACATED_PLACE.sub(lambda place: place[1] + b"\0" + place[2], state))
