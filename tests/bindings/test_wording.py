"""The packages reword some of the core's remedies, which they know by their words."""

import re

from program import ROOT

CHOICES = ROOT / "src/bindings/common/choices.cpp"


def with_literals_joined(path):
    return re.sub(r'"\s*\n\s*"', "", path.read_text())


def test_each_reworded_remedy_is_still_in_a_message():
    table = with_literals_joined(CHOICES).split("remedies{")[1].split("};")[0]
    phrases = re.findall(r'\{"([^"]+)",', table)
    assert len(phrases) > 5
    sources = (path for path in (ROOT / "src").rglob("*.cpp") if path.name != CHOICES.name)
    messages = "".join(map(with_literals_joined, sources))
    formats = [re.sub(r"'\w+'", "{}", phrase) for phrase in phrases]
    assert [text for text in formats if text not in messages] == []
