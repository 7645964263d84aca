"""A trainer's own word on a shift: comments as it runs, ratings, and closing remarks."""

from msgspec import Struct

from dispatch_tui.core.commands import Refusal, plain_text
from dispatch_tui.training.categories import CATEGORIES

KINDS = ("comment", "rate", "remark")
OVERALL = "Overall"
_RATINGS = tuple("1234567")


class TrainerNote(Struct, frozen=True, omit_defaults=True):
    kind: str
    text: str = ""
    category: str = ""  # its title
    rating: int = 0


def read_note(kind: str, rest: str) -> TrainerNote:
    """What follows "comment", "remark" or "rate", as in "rate backup 5; quick to send". Raises `Refusal`."""
    rest = plain_text(rest).strip()
    if kind != "rate":
        if not rest:
            raise Refusal(f"Type your words after {kind}.")
        return TrainerNote(kind, rest)
    head, _, text = rest.partition(";")
    name, _, rating = " ".join(head.lower().split()).rpartition(" ")
    if rating not in _RATINGS:
        raise Refusal("A rating is from 1 to 7, after its category: rate backup 5; quick to send.")
    return TrainerNote(kind, text.strip(), _category(name or "overall"), int(rating))


def _category(name: str) -> str:
    titles: dict[str, str] = {"overall": OVERALL} | {str(key): title for key, title in CATEGORIES.items()}
    found = [title for key, title in titles.items() if name in (key, title.lower())]
    found = found or [title for title in titles.values() if f" {name}" in f" {title.lower()}"]
    if len(found) != 1:
        raise Refusal(f"Name one category, not {name[:40]}: {', '.join(found or titles.values()).lower()}.")
    return found[0]
