"""Imports a street file, then looks up a seeded set of mistyped addresses from it.

python tests/benchmarks/places.py FILE [COUNT] [SEED]
"""

import re
import string
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from random import Random

from dispatch_tui.core.reference.addresses import address_key
from dispatch_tui.desk import Desk

KEYBOARD = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
DIRECTIONS = {"n": "north", "s": "south", "e": "east", "w": "west"}
SUFFIXES = {"st": "street", "av": "avenue", "ave": "avenue", "rd": "road", "dr": "drive", "ct": "court", "pl": "place"}
SUFFIXES |= {"bl": "blvd", "la": "lane", "ln": "lane", "wa": "way", "cr": "circle", "pk": "parkway", "tr": "terrace"}


def beside(letter, dice):
    row = next(row for row in KEYBOARD if letter in row)
    at = row.index(letter)
    return dice.choice(row[max(at - 1, 0) : at] + row[at + 1 : at + 2])


def slip(text, dice):
    """One letter dropped, doubled, replaced by the key beside it, or swapped with the next."""
    letters = [n for n, each in enumerate(text) if each in string.ascii_lowercase]
    while letters:
        n = dice.choice(letters)
        head, letter, tail = text[:n], text[n], text[n + 1 :]
        swapped = tail[0] + letter + tail[1:] if n + 1 in letters else letter + tail
        if (typed := head + dice.choice((tail, letter * 2 + tail, beside(letter, dice) + tail, swapped))) != text:
            return typed
    return text


def mistyped(address, dice, slips):
    """As a hurried dispatcher might type it. The house number, and a numbered street's digits, are right."""
    number, *words = address.lower().split()
    direction = words.pop(0) if words[1:] and words[0] in DIRECTIONS else ""
    suffix = words.pop() if words[1:] and words[-1] in SUFFIXES else ""
    name = " ".join(words)
    direction = dice.choices((direction, DIRECTIONS.get(direction, ""), ""), (50, 30, 20))[0]
    suffix = dice.choices((suffix, SUFFIXES.get(suffix, ""), ""), (35, 25, 40))[0]
    if dice.random() < 0.5:
        name = re.sub(r"(?<=[0-9])(st|nd|rd|th)\b", "", name)
    for _ in range(slips):
        name = slip(name, dice)
    return " ".join(filter(None, (number, direction, name, suffix)))


def timed(work, *arguments):
    began = time.perf_counter()
    return work(*arguments), (time.perf_counter() - began) * 1000


def spread(label, times):
    times = sorted(times)
    median, p95 = times[len(times) // 2], times[len(times) * 95 // 100]
    print(f"{label}: median {median:.1f} ms, p95 {p95:.1f}, most {times[-1]:.0f}")


def dispatch(*arguments):
    return timed(
        lambda: subprocess.run(
            [sys.executable, "-m", "dispatch_tui", *arguments], check=True, stdout=subprocess.DEVNULL
        )
    )[1]


def accuracy(places, addresses, dice, slips):
    misses, times = Counter(), []
    for address in addresses:
        typed = mistyped(address, dice, slips)
        found, ms = timed(places.suggest, typed)
        times.append(ms)
        keys = [address_key(place.name) for place in found]
        if keys[:1] != [address_key(address)]:
            misses["lower" if address_key(address) in keys else "absent"] += 1
    first = 1 - misses.total() / len(addresses)
    print(f"{slips} slips: right first {first:.1%}, lower in the list {misses['lower']}, absent {misses['absent']}")
    spread("  suggestions", times)


def main(file, count="2000", seed="1"):
    dice = Random(int(seed))
    with tempfile.TemporaryDirectory() as folder:
        database, bare = str(Path(folder, "streets.db")), str(Path(folder, "bare.db"))
        print(f"import: {dispatch('import', 'streets', file, '--db', database) / 1000:.1f} s")
        starts = [[dispatch("do", "BOARD", "--db", each) for each in (database, bare)] for _ in range(7)]
        print(
            "dispatch do, best of 7: {:.0f} ms with the file, {:.0f} without".format(
                *map(min, zip(*starts, strict=True))
            )
        )
        with Desk(Path(database)) as desk:
            places = desk.places
            listed = [row.place.name for row in places.listing.where("kind = 'address' ORDER BY key")]
            addresses = dice.sample(listed, min(int(count), len(listed)))
            del listed
            for slips in (1, 2):
                accuracy(places, addresses, dice, slips)
            typed = [mistyped(address, dice, 1) for address in addresses[:200]]
            streets = [text.partition(" ")[2] for text in typed]
            corners = [f"{a} and {b}" for a, b in zip(streets[::2], streets[1::2], strict=False)]
            for label, texts in (("addresses", typed), ("intersections", corners)):
                begun = [text[:n] for text in texts for n in range(1, len(text) + 1)]
                spread(f"every keystroke of {len(texts)} {label}", [timed(places.suggest, text)[1] for text in begun])


if __name__ == "__main__":
    main(*sys.argv[1:])
