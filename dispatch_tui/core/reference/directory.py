"""Finding an agency in the directory: by any word, or by whom a duty says to tell (F11)."""

from functools import cached_property

from msgspec import Struct

from dispatch_tui.core.board import Board
from dispatch_tui.core.reference.lookup import has_words, name_key, searchable, words_of
from dispatch_tui.core.rows.directory import Contact

MUTUAL_AID, SUPERVISOR = "mutual aid", "supervisor"


class Service(Struct, frozen=True):
    names: str  # what it goes by, the surest first
    unlike: str = ""  # words that show a name to be something else's
    shown: int = 1  # how many of its numbers a duty gives


_POLICE = "sheriff, sheriffs, police, pd, law enforcement, highway patrol, state patrol, constable"
_ROADS = (
    "road department, road dept, roads, dot, department of transportation, dept of transportation, highway department, "
    "highway dept, highways, road commission, road and bridge, street department, streets, public works, dpw"
)
_NOT_POLICE = "records, jail, garage, union, association, academy"
# The first that fits is taken, so "road supervisor" is the road department's.
SERVICES = (
    Service("ambulance, ambulances, ems, emergency medical, paramedic, paramedics, medics, rescue"),
    Service("fire, fd, vfd", "marshal, alarm, inspector, prevention"),
    Service(_ROADS),
    Service(f"{MUTUAL_AID}, {_POLICE}", _NOT_POLICE, shown=2),
    Service(f"jurisdiction, {_POLICE}, {MUTUAL_AID}", _NOT_POLICE, shown=2),
    Service(
        f"watch supervisor, watch commander, shift supervisor, shift commander, duty sergeant, {SUPERVISOR}, "
        "supervisors",
        f"fire, ems, ambulance, road, highway, county, elections, hospital, sheriff, sheriffs, {_ROADS}",
    ),
    Service("hospital, hospitals, emergency room, medical center, trauma center"),
    Service("utility, utilities"),
    Service("coroner, medical examiner"),
    Service("railroad, railway"),
    Service("hazmat, hazardous materials, environmental"),
)
# These borrow the services' words: Road Rescue Towing is no ambulance.
_LOOKALIKES = "towing, tow, wrecker, animal, search and rescue, search rescue, mission"


def _place_in(phrases: str, text: str) -> int | None:
    """Which of the phrases is first found among the whole words of a `name_key`."""
    return next((n for n, phrase in enumerate(phrases.split(", ")) if phrase and f" {phrase} " in f" {text} "), None)


class Directory:
    def __init__(self, contacts: dict[str, Contact]) -> None:
        self.contacts = contacts
        self._serving: dict[str, list[Contact]] = {}

    @cached_property
    def _listed(self) -> list[tuple[Contact, str]]:
        ordered = sorted(self.contacts.values(), key=lambda each: (each.category.casefold(), each.name.casefold()))
        return [(c, searchable(c.name, c.category, c.phone, c.other, c.address, c.note)) for c in ordered]

    def search(self, typed: str) -> list[Contact]:
        """Those with every word in them, and those that go by another name for the same service."""
        wanted = words_of(typed)
        found = [contact for contact, searched in self._listed if has_words(searched, wanted)]
        if not any(name_key(typed) in service.names.split(", ") for service in SERVICES):
            return found
        return list({each.name: each for each in (*self._ranked(typed)[1], *found)}.values())

    def to_ring(self, whom: str, own_agency: str) -> list[Contact]:
        """The best for a rule's `whom`. An agency is not its own mutual aid."""
        key = f"{whom}\n{own_agency}"
        if key not in self._serving:
            service, ranked = self._ranked(whom)
            others = (each for each in ranked if whom != MUTUAL_AID or name_key(each.name) != name_key(own_agency))
            self._serving[key] = [each for each in others if each.phone or each.other][: service.shown]
        return self._serving[key]

    def _ranked(self, whom: str) -> tuple[Service, list[Contact]]:
        """A category counts before a name, and the rule's own words before another name for them."""
        asked = name_key(whom).removeprefix("the ")
        service = next((each for each in SERVICES if _place_in(each.names, asked) is not None), Service(""))
        names = f"{asked}, {service.names}"
        ranks: list[tuple[tuple[bool, int, int], Contact]] = []
        for key, contact in self.contacts.items():
            category = name_key(contact.category)
            by_category, by_name = _place_in(names, category), _place_in(names, key)
            if by_category is None and by_name is None:
                continue
            unlike = _place_in(service.unlike, f"{category} {key}") is not None
            lookalike = (
                _place_in(_LOOKALIKES, asked) is None and _place_in(_LOOKALIKES, f"{category} {key}") is not None
            )
            if by_category is not None and not lookalike:
                ranks.append(((False, unlike, by_category), contact))
            elif by_name is not None and not (unlike or lookalike):
                ranks.append(((True, 0, by_name), contact))
        return service, [contact for _, contact in sorted(ranks, key=lambda pair: pair[0])]


_latest = Directory({})


def directory(board: Board) -> Directory:
    """Duties ask every second, and boards share a table until it changes, so the last one's answers are kept."""
    global _latest
    kept = _latest
    if kept.contacts is not board.contacts:
        kept = _latest = Directory(board.contacts)
    return kept
