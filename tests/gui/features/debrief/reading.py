"""Reads a PDF's text back as a viewer would, through its fonts' own maps. It knows only what Qt writes."""

import re
import zlib


def _stream(body):
    data = body.partition(b"stream\n")[2].rpartition(b"endstream")[0]
    return (zlib.decompress(data) if b"FlateDecode" in body.partition(b"stream\n")[0] else data).decode("latin-1")


def _letters(cmap):
    letters = {}
    ranges = "".join(re.findall(r"beginbfrange(.*?)endbfrange", cmap, re.S))
    for first, last, listed, start in re.findall(r"<(\w+)> <(\w+)> (?:\[(.*?)\]|<(\w+)>)", ranges, re.S):
        glyphs = range(int(first, 16), int(last, 16) + 1)
        codes = [int(each, 16) for each in re.findall(r"\w+", listed)] or range(int(start, 16), 0x110000)
        letters |= dict(zip(glyphs, map(chr, codes), strict=False))
    return letters


def pages(path):
    """Each page's text, with every kind of space as one plain space."""
    objects = dict(re.findall(rb"(\d+) 0 obj\n(.*?)endobj\n", path.read_bytes(), re.S))
    fonts = {
        number.decode(): _letters(_stream(objects[found[1]]))
        for number, body in objects.items()
        if (found := re.search(rb"/ToUnicode (\d+) 0 R", body))
    }
    texts = []
    for body in objects.values():
        if found := re.search(rb"/Contents (\d+) 0 R", body):
            blocks = re.findall(r"BT\n/F(\d+) (.*?)ET\n", _stream(objects[found[1]]), re.S)
            lines = ("".join(fonts[font][int(g, 16)] for g in re.findall(r"<(\w+)> Tj", ops)) for font, ops in blocks)
            texts.append(" ".join(" ".join(lines).split()))
    return texts
