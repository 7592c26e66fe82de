import re
from base64 import b64decode
from io import BytesIO

import pytest
from fontTools.ttLib import TTFont
from PIL import ImageFont

from telrel_reports.charts.fonts import BOLD, SANS, SERIF, embedded, ems, font_file


@pytest.mark.parametrize("face", [SANS, BOLD])
@pytest.mark.parametrize("text", ["7,000,012", "QQQQ", "Łódź Huế", "Αθήνα", "Київ"])
def test_text_is_as_wide_as_freetype_sets_it(face, text):
    peer = ImageFont.truetype(BytesIO(font_file(face)), 1000)
    assert ems(text, face) == pytest.approx(peer.getlength(text) / 1000, rel=0.01)


@pytest.mark.parametrize("face", [SANS, SERIF])
def test_an_embedded_font_holds_the_letters_used_and_stays_small(face):
    rule = embedded([face], "Київ")
    font = TTFont(BytesIO(b64decode(re.search(r"base64,([^)]+)", rule)[1])))
    assert {chr(code) for code in font.getBestCmap() if code > 127} == set("Київ")
    assert len(rule) < 15_000
