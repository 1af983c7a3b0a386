"""The text of requests and replies. Nothing received is ever evaluated."""

import json
from binascii import crc32

LINE_LIMIT = 1024
_HINT = " Write name=value, with double quotes round a value that has spaces."


class BadLine(Exception):
    """Its arguments are the error's code and its message."""


def unwrap(line: bytes) -> bytes:
    """What lies between a program's `@tag ` and its ` *checksum`."""
    body, _, check = line.rpartition(b" *")
    if check != ("%08x" % crc32(body)).encode():
        raise BadLine("checksum", "The line was damaged on its way. Send it again.")
    return body.partition(b" ")[2]


def tag_of(line: bytes) -> bytes:
    """Empty for a person's line; a bare @ where the tag itself is damaged."""
    if line[:1] != b"@":
        return b""
    tag = line.partition(b" ")[0]
    return tag if 1 < len(tag) <= 11 and tag[1:].isdigit() else b"@"


def wrap(tag: bytes, word: str, document: dict) -> bytes:
    line = (word + " " + json.dumps(document)).encode()
    if tag:
        line = tag + b" " + line
        line += (" *%08x" % crc32(line)).encode()
    return line + b"\r\n"


def parse(line: bytes) -> "tuple[str, dict[str, str]]":
    """The command, and its arguments as text."""
    try:
        text = line.decode()
        # MicroPython lets through surrogates and overlong forms, which no computer could read.
        if len(text) != len(line):
            rebuilt = "".join(chr(ord(c)) for c in text if not 0xD800 <= ord(c) <= 0xDFFF)
            if rebuilt != text:
                raise ValueError
    except (UnicodeError, ValueError):
        raise BadLine("syntax", "The line is not UTF-8 text.")
    command, _, rest = text.strip().partition(" ")
    arguments: dict[str, str] = {}
    while rest.strip():
        name, equals, rest = rest.lstrip().partition("=")
        if not equals or not name or " " in name or name in arguments:
            raise BadLine("syntax", "An argument has no name, or has it twice." + _HINT)
        if rest.startswith('"'):
            arguments[name], rest = _quoted(rest)
        else:
            arguments[name], _, rest = rest.partition(" ")
    return command.lower(), arguments


def _quoted(text: str) -> "tuple[str, str]":
    """A backslash makes the next character plain."""
    characters: list[str] = []
    escaped = False
    for index, character in enumerate(text[1:]):
        if character == '"' and not escaped:
            return "".join(characters), text[index + 2 :]
        escaped = character == "\\" and not escaped
        if not escaped:
            characters.append(character)
    raise BadLine("syntax", "A quotation mark is not closed." + _HINT)
