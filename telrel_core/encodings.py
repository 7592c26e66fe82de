"""Finding the encoding of a text file, for tables and configs alike."""

import codecs
import re
from dataclasses import dataclass
from itertools import islice

from telrel_core.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257")
_OTHER_PAGES = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950")
# Signs that a wrong Latin code page puts inside words, where the right one has a letter.
_SIGN_IN_WORD = re.compile(r"[A-Za-zà-ÿ][¹³£¥¿¯¾¼¸]|[¹³£¥¯¾¼¸][a-zà-ÿ]|[a-zà-ÿ][ŸŒ]")
_INVISIBLE = re.compile("[\ufeff\u200b\u2060\u200e\u200f]")


@dataclass(frozen=True)
class Decoded:
    utf8: bytes
    encoding: str
    guessed: bool = False


def to_utf8(content: bytes, name: str, encoding: str | None = None) -> Decoded:
    """The content as UTF-8, less any byte-order mark and invisible characters."""
    for mark, marked in _MARKS:
        if content.startswith(mark):
            content, encoding = content[len(mark) :], marked
            break
    encoding = encoding or _unmarked_utf16(content)
    if encoding in (None, "utf-8") and content.isascii():
        return Decoded(_without_controls(content, name), "utf-8")
    guessed = False
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        if encoding or _is_damaged_utf8(content):
            line = content.count(b"\n", 0, start) + 1
            raise InputError(
                f"{name}, line {line}: this is not {encoding or 'utf-8'} text. "
                "Save the file as UTF-8, or set encoding."
            ) from None
        encoding, guessed = _guess_code_page(content, name), True
        text = content.decode(encoding)
    utf8 = _INVISIBLE.sub("", text).encode(errors="replace")
    return Decoded(_without_controls(utf8, name), encoding or "utf-8", guessed)


def _is_damaged_utf8(content: bytes) -> bool:
    """Valid letters that outnumber the invalid bytes mean damage, which no code page would mend."""
    text = content.decode(errors="replace")
    invalid = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - invalid > invalid


def _unmarked_utf16(content: bytes) -> str | None:
    head = content[:4096]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return encoding
    return None


def _without_controls(utf8: bytes, name: str) -> bytes:
    """Drop the padding and end-of-file marks of old systems, and refuse binary content."""
    utf8 = utf8.rstrip(b"\x00\x1a")
    if (position := utf8.find(b"\x00")) >= 0:
        line = utf8.count(b"\n", 0, position) + 1
        raise InputError(
            f"{name}, line {line}: a NUL byte, so this is damaged or not text. Export it again."
        )
    return utf8


def _guess_code_page(content: bytes, name: str) -> str:
    from charset_normalizer import from_bytes

    # The second byte of a two-byte letter may be anything from @ upward.
    words = (match[0] for match in re.finditer(rb"[@-{}-\xff]+", content) if not match[0].isascii())
    sample = b" ".join(islice(words, 5000))
    pages = [page for page in (*_LATIN_PAGES, *_OTHER_PAGES) if _decodes(content, page)]
    if not re.search(rb"[\x80-\xff]{4}", sample):
        # Accents here and there. Statistics on so few letters do worse than the commonest page.
        for page in pages:
            if page in _LATIN_PAGES and not _SIGN_IN_WORD.search(sample.decode(page, "ignore")):
                return page
    best = from_bytes(sample, cp_isolation=pages).best() if pages else None
    if best is not None and _decodes(content, best.encoding):
        return best.encoding
    raise InputError(
        f"{name}: cannot tell the encoding. Save the file as UTF-8, or set encoding, "
        "such as encoding: cp1252."
    )


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeError:
        return False
    return True
