"""How an accepted command changes what the checker remembers."""

from msgspec import structs

from tests.safety import rule_book as book
from tests.safety.memory import ANYWHERE, NONE, Job, Note, Officer, real_place
from tests.safety.seen import ON_THE_WAY, call_key, places_in

GIVE_A_PLACE = {"ON", "OK", "AV", "OS", "OFFAIR", "TS", "SS", "ONVIEW", "CL", "EMER", "HELP", "FALSE", "SAFE"}


def heard_from(line, before):
    """The units for which the line is contact (C1)."""
    if line.verb == "OD":
        return [name for name in before.units if name.startswith("OD")]
    if line.verb not in book.CONTACT or (line.verb in ("WAIVE", "OS") and "by" in line.options):
        return []
    return [name for name in line.units if line.verb != "ON" or name not in before.units]


class Lesson:
    """One accepted command, with the boards on each side of it."""

    def __init__(self, memory, line, before, after, step, happened):
        self.memory, self.line, self.before, self.after = memory, line, before, after
        self.step, self.happened = step, happened

    def learn(self):
        memory, line = self.memory, self.line
        for name in self.after.units.keys() - self.before.units.keys():
            memory.officers[name] = Officer()
        for name, unit in self.before.units.items():
            if unit["status"] == "TR" and self.after.units.get(name, unit)["status"] != "TR":
                officer = memory.officers[name]
                officer.here |= officer.going if officer.here else NONE  # it may have got there
        for key in self.after.calls.keys() - memory.jobs.keys():
            self._new_call(key)
        # If the channel turns out to have been held, the grace was the longer one after all (C2).
        for officer in memory.officers.values() if line.late and self.after.held else ():
            officer.perhaps_silent |= officer.silent_since is not None
            officer.silent_since, officer.ladder_at_backup = None, False
        if about_calls := getattr(self, f"_on_{line.verb.lower()}", None):
            about_calls()
        for key, call in self.before.calls.items():
            if not call["location"] and self.after.calls.get(key, call)["location"]:
                self._readdress(key)  # the officer has said where a stop is
        for name in heard_from(line, self.before):
            if name in self.after.units:
                self._contact(name, memory.officers[name])
        for name in self.after.units:
            self._follow_assignment(name, memory.officers[name])
        for name in line.units:
            if name in self.after.units:
                self._follow_place(name, memory.officers[name])
                self._follow_danger(name, memory.officers[name])
        for name in self.after.units:
            self._follow_trouble(name, memory.officers[name])

    # Units

    def _contact(self, name, officer):
        if self.before.units.get(name, {}).get("emergency") and not self.line.late:
            officer.escalated = True  # C8
        officer.heard = max(officer.heard, self.happened)
        officer.silent_since, officer.ladder_at_backup = None, False
        if not self.line.late:
            officer.off_air_until, officer.perhaps_silent = 0, False
        if not self.after.call_of[name]:
            officer.going = NONE

    def _follow_assignment(self, name, officer):
        line, before, after = self.line, self.before, self.after
        was, key = before.call_of.get(name), after.call_of[name]
        moved = was != key and not (line.verb == "DUP" and key)
        if moved and was:
            self._leave(officer, was)
        named = line.verb in ("BK", "DP") and name in line.units
        if key and (moved or named):
            self._send(name, officer, key)
        if key and after.units[name]["role"] == "supervisor":
            self.memory.jobs[key].met |= {"supervisor-response"}
        if key and after.units[name]["status"] not in ON_THE_WAY:
            officer.arrived = True
        if after.units[name]["status"] != "TA":
            officer.at_rest = False

    def _leave(self, officer, key):
        if officer.arrived:
            self.memory.jobs[key].met |= {"handled"}
        if officer.silent_since is None:
            officer.going = NONE
        officer.arrived = officer.wants_cover = False
        officer.sent, officer.sent_for, officer.sent_to, officer.knows = -1, NONE, NONE, None

    def _send(self, name, officer, key):
        line = self.line
        officer.knew = places_in(officer.knows.address) | officer.knew if officer.knows else NONE
        officer.sent, officer.knows = self.step, self.memory.facts(self.after, key)
        officer.sent_for |= frozenset(self.after.partners(name))
        officer.sent_to = places_in(self.after.calls[key]["location"])
        if line.verb == "BK" and name in line.units and line.second in self.memory.officers:
            helped = self.memory.officers[line.second]
            officer.sent_to = helped.going | (helped.here or places_in(self.before.units[line.second]["location"]))
            if self.before.units[line.second]["status"] in ON_THE_WAY and not helped.going:
                officer.sent_to = ANYWHERE  # the officer is bound for a place that nobody has named
        if self.after.units[name]["status"] in ON_THE_WAY:
            # A silent unit may never have heard, and may still be going where it was.
            earlier = NONE if officer.silent_since is None else officer.going
            officer.going = earlier | (officer.sent_to or ANYWHERE) if earlier else officer.sent_to
        else:
            officer.here |= officer.sent_to

    def _follow_place(self, name, officer):
        line, place = self.line, real_place(self.line)
        if line.verb == "AR" and not self.before.call_of[name]:  # a free unit that named its call
            officer.here, officer.going = (
                officer.sent_to | (officer.here if line.late or not officer.sent_to else NONE),
                NONE,
            )
            return
        if line.verb in ("AR", "TA"):
            call = self.after.calls.get(self.after.call_of[name], {})
            if not (officer.going or officer.sent_to) and self.before.units[name]["status"] in ON_THE_WAY:
                officer.here = NONE  # it has reached a place that nobody named
                return
            reached = officer.going or (officer.here | officer.sent_to | places_in(call.get("location")))
            if line.verb == "AR" and self.before.units[name]["status"] not in ON_THE_WAY:
                reached |= places_in(call.get("location"))  # it may have gone back there
                reached |= places_in(self.before.units[name]["location"]) if reached else NONE
            place, officer.going = reached, NONE
        elif line.verb == "ER" and self._has_set_off(name):
            address = places_in(self.after.calls[self.after.call_of[name]]["location"])
            officer.going = officer.sent_to and officer.here | officer.sent_to | address
            return
        elif line.verb == "TR":
            if self.before.units[name]["status"] in ON_THE_WAY:  # it may have arrived without saying so
                officer.here |= places_in(self.after.calls[self.after.call_of[name]]["location"])
            officer.here |= officer.going if officer.here else NONE
            officer.going = place if self.after.units[name]["status"] == "TR" else NONE
            officer.here |= place if line.late and officer.here else NONE
            return
        elif line.verb not in GIVE_A_PLACE:
            return
        if (
            (line.verb in ("TS", "SS", "ONVIEW", "CL") and self.after.units[name]["status"] not in (*ON_THE_WAY, "TR"))
            or (
                place
                and self.after.units[name]["status"] not in (*ON_THE_WAY, "TR")
                and not line.late
                and line.verb != "ON"
            )
            or (place and not self.after.call_of[name])
        ):
            officer.going = NONE
        if place:
            # A late entry may have been overtaken, and ON for a unit on duty is not its own word.
            unsure = line.late or (line.verb == "ON" and name in self.before.units)
            if officer.here or not (unsure and self.before.units.get(name, {}).get("location")):
                officer.here = officer.here | place if unsure else place
            if not unsure and line.verb in GIVE_A_PLACE:
                officer.placed = self.step

    def _has_set_off(self, name):
        return self.before.units[name]["status"] not in ON_THE_WAY and self.after.units[name]["status"] == "ER"

    def _follow_danger(self, name, officer):
        line, verb = self.line, self.line.verb
        if verb in ("CLR", "AV", "OS"):
            officer.danger = officer.wants_cover = officer.own_interval = False
        elif verb in ("COVER", "HIT", "EMER", "HELP"):
            officer.danger |= not line.late
            if not line.late:
                officer.at_rest, officer.off_air_until = False, 0
            officer.other_urgent |= verb == "HIT" or line.second == "yield"
            routine = verb == "COVER" and line.second not in book.CALLS_FOR_HELP
            officer.wants_cover |= not line.late and (routine or (verb == "HIT" and line.second != "M"))
        elif verb == "TA":
            officer.at_rest = True
        elif verb == "OFFAIR":
            officer.off_air_until = max(officer.off_air_until, self.after.now + int(line.second) * book.MINUTE)
        elif verb == "TIMER":
            officer.own_interval = True
        elif verb in ("NOHIT", "SAFE"):
            officer.wants_cover = False
        elif verb == "NA":
            self._no_answer(name, officer)

    def _no_answer(self, name, officer):
        about_a_hit = self.before.owed("clear-to-copy", name) or self.before.owed("advise", name)
        officer.perhaps_silent |= bool(about_a_hit)  # W4 does not say whether that is a missed check too
        if about_a_hit or name not in self.after.checks or (self.line.late and self.happened <= officer.heard):
            return
        if officer.silent_since is None:
            officer.silent_since = self.after.now
        officer.escalated |= self.after.units[name]["emergency"] and not self.line.late

    def _follow_trouble(self, name, officer):
        line, after = self.line, self.after
        emergency = after.units[name]["emergency"]
        calls_for_help = line.verb == "HELP" or (line.verb == "COVER" and line.second in book.CALLS_FOR_HELP)
        if name == line.first and calls_for_help:
            officer.escalated = True
            said = real_place(line)
            if said and not line.late and said != places_in(self.before.units.get(name, {}).get("location")):
                officer.agency_asked = False  # C7
        if name == line.first and line.verb == "EMER":
            officer.silent_since = None  # the emergency's own timer takes over (C8)
        officer.escalated &= emergency
        check = after.checks.get(name, after.now + 1)
        if emergency or officer.silent_since is not None or officer.perhaps_silent or check <= after.now:
            if officer.trouble_began is None:
                officer.trouble_began = self.step
        else:
            officer.trouble_began, officer.ladder_at_backup = None, False
            officer.agency_asked &= officer.wants_cover
        if any(self._is_beside(other, name) for other in after.partners(name)):
            officer.wants_cover = False

    def _is_beside(self, other, name):
        """Whether a partner has reached the officer, or the place that it was sent to."""
        status = self.after.units[other]["status"]
        just_came = other in self.line.units and self.line.verb in ("AR", "CL")
        officer = self.memory.officers[name]
        together = self.memory.officers[other].here & (officer.here | officer.going)
        return just_came or (status in ("AR", "CL", "PA") and bool(together))

    # Calls

    def _new_call(self, key):
        line, call = self.line, self.after.calls[key]
        job = self.memory.jobs[key] = Job(frozenset([call["type"]]), plates=frozenset(filter(None, [call["plate"]])))
        if line.verb in ("NEW", "ONVIEW"):
            job.weapon, job.quiet = line.options.get("weapon") == "yes", "quiet" in line.options
            job.gist = "".join(line.texts[:1])
        elif line.verb == "BK":  # the officer may still be where a quiet call was (B5)
            job.quiet = any(each.quiet for each in self.memory.jobs.values())
        elif line.verb == "CARD":
            job.met = frozenset([*book.OWED_ON_RECEIPT, "backup"])  # a paper card was worked by hand

    def _targets(self, name):
        """The calls and the units that a target may stand for. With no target, any."""
        if not name:
            return list(self.before.calls), list(self.before.units)
        if name.startswith("#"):
            key = call_key(name)
            return [key], [unit for unit, its in self.before.call_of.items() if its == key]
        if name not in self.before.units:  # a call without its #
            return self._targets(f"#{name}")
        return [self.before.call_of.get(name)], [name]

    def _mark_met(self, keys, *kinds):
        for key in keys:
            if key in self.memory.jobs:
                self.memory.jobs[key].met |= set(kinds)

    def _on_done(self):
        kind = self.line.first
        keys, names = self._targets(self.line.second)
        self._mark_met(keys, "backup" if kind == "mutual-aid" else kind)
        for name in names:
            officer, key = self.memory.officers[name], self.after.call_of.get(name)
            if kind == "mutual-aid":
                officer.agency_asked, officer.wants_cover = True, False
            elif kind == "update" and key:
                officer.knows, officer.knew = self.memory.facts(self.after, key), NONE
            elif kind == "bolo" and key:
                officer.knows = structs.replace(officer.knows, bolos=self.memory.facts(self.after, key).bolos)

    def _on_waive(self):
        keys, names = self._targets(self.line.first)
        self._mark_met(keys, "backup", "supervisor-response")
        for name in names:
            self.memory.officers[name].wants_cover = False

    def _on_strike(self):
        if job := self.memory.jobs.get(call_key(self.line.first)):
            job.gist = ""  # it may have been the note that was struck

    def _on_od(self):
        for name in heard_from(self.line, self.before):
            self.memory.officers[name].here |= real_place(self.line)

    def _on_code4(self):
        self._mark_met(self._targets(self.line.first)[0], "code4")

    def _on_ic(self):
        self._mark_met([call_key(self.line.first)], "command")

    def _on_edit(self):
        key, options = call_key(self.line.first), self.line.options
        if not (job := self.memory.jobs.get(key)):
            return
        urgency, weapon = self.memory.urgency(job), job.weapon
        job.types |= {options["type"]} if "type" in options else NONE
        job.weapon |= options.get("weapon") == "yes"
        job.quiet |= "quiet" in options
        job.plates = frozenset([options["plate"]]) if "plate" in options else job.plates
        if self.memory.urgency(job) < urgency or job.weapon > weapon:
            job.met &= {"command"}  # a commander stays in command
        if "loc" in options:
            self._readdress(key)

    def _on_dup(self):
        memory, key = self.memory, call_key(self.line.second)
        pair = memory.jobs.get(call_key(self.line.first)), memory.jobs.get(key)
        if not all(pair):
            return
        merged, kept = pair
        worst = min(map(memory.urgency, pair)), merged.weapon or kept.weapon
        as_dangerous = [job for job in pair if (memory.urgency(job), job.weapon) == worst] or pair
        kept.met = NONE.union(*(job.met for job in as_dangerous), (merged.met | kept.met) & {"command"})
        kept.types, kept.weapon, kept.plates = merged.types | kept.types, worst[1], merged.plates | kept.plates
        kept.quiet |= merged.quiet
        self._readdress(key)

    def _readdress(self, key):
        """A unit on the call may be taken to be at its new address, or bound for it."""
        address = places_in(self.after.calls.get(key, {}).get("location"))
        for name, its in self.after.call_of.items():
            if its == key:
                officer = self.memory.officers[name]
                officer.sent_to |= address
                if officer.going or self.after.units[name]["status"] in ON_THE_WAY:
                    officer.going |= address
                nowhere = self.before.units[name]["status"] == "AR" and not self.before.units[name]["location"]
                if officer.arrived and (officer.here or nowhere):
                    officer.here |= address

    # Address notes and BOLOs

    def _on_premise(self):
        line, notes = self.line, self.memory.notes
        notes[len(notes) + 1] = Note(" ".join(line.words), line.texts[0], line.options.get("hazard") == "yes")

    def _on_repremise(self):
        number, options = int(self.line.first), self.line.options
        note = self.memory.notes[number]
        hazard = options["hazard"] == "yes" if "hazard" in options else note.hazard
        self.memory.notes[number] = Note(options.get("loc", note.address), note.text, hazard)

    def _on_unpremise(self):
        self.memory.notes[int(self.line.first)] = Note("", "", False)

    def _on_bolo(self):
        self.memory.bolos |= {self.line.options["plate"]}

    def _on_unbolo(self):
        self.memory.bolos = NONE

    _on_rebolo = _on_unbolo
