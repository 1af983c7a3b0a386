"""Small JSON documents on flash, each replaced whole or not at all."""

import json
import os
from binascii import crc32

FOLDER = "/data"
_FORMAT = 1


class Damaged(Exception):
    """A document fails its checksum, or comes from a later release. It was set aside."""


def ensure_folder(path: str) -> None:
    try:
        os.stat(path)
    except OSError:
        os.mkdir(path)


def load(name: str) -> "dict | None":
    """None if it was never saved."""
    path = FOLDER + "/" + name
    try:
        with open(path, "rb") as file:
            text, check = file.readline(), file.read()
    except OSError:
        return None
    if check == _check_line(text):
        document = json.loads(text)
        if document["format"] == _FORMAT:
            return document["data"]
    os.rename(path, path + ".bad")
    raise Damaged(name)


def save(name: str, data: dict) -> None:
    ensure_folder(FOLDER)
    text = json.dumps({"format": _FORMAT, "data": data}).encode() + b"\n"
    with open(FOLDER + "/new", "wb") as file:
        file.write(text + _check_line(text))
    os.rename(FOLDER + "/new", FOLDER + "/" + name)  # atomic on littlefs


def _check_line(text: bytes) -> bytes:
    return ("%08x\n" % crc32(text)).encode()
