"""Validates a varied EIDO export against NENA's schema and code lists: check_eido.py FOLDER_WITH_OPENAPI_YAML

The schema has no licence, so it is read where it lies. Nothing is fetched.
"""

import json
import re
import subprocess
import sys
import tempfile
import tomllib
from datetime import datetime
from functools import cache
from pathlib import Path

import yaml
from jsonschema import Draft4Validator, FormatChecker
from referencing import Registry
from referencing.jsonschema import DRAFT4

from dispatch_tui.policy.bundled import DATA

SHIFT = """\
2026-03-02 14:00 ON 11,12,13,14,15
14:01 NEW FIGHT 1 Example Sq; =1+1 <b>bold</b> & "Zoë" 日本; caller=Pat O'Sample; phone=(555) 555-0100; weapon=yes
14:02 DP 11,12 #1
14:03 ER 11
14:05 AR 11
14:06 FREE 12
14:07 IC #1 11; post=Example Sq
14:10 CLR 11 C1,C9
14:11 NEW NOISE 2 Example Sq; phone=ask at the desk
14:12 CANCEL #2; quiet now
14:13 NEW NEIGHBOR 3 Example Sq; quiet=scanner in the house
14:14 NEW NEIGHBOR 3 Example Sq
14:15 DUP #4 #3
14:16 TS 13 Sample Rd; ZZ wagon; plate=FAKE123
14:17 TR 13 the jail
14:18 DP 14 #3
14:19 NEW PARKING 6 Example Sq
14:20 NEW INFO 7 Example Sq
"""
FOREIGN = """\
Call Number,Received,Dispatched,Closed,Type,Priority,Address,Unit,Disposition,Latitude,Longitude
F-1001,2026-02-20 13:00,2026-02-20 13:02,2026-02-20 13:30,ODD <THING>,A,9 Sample Rd,7X,Gone on arrival,43.1,-89.4
F-1002,2026-02-20 15:00,2026-02-20 15:02,,,1,,,,,
"""
CALLS = 9
PROFILES = ("standard", "bothell")  # two scales of priority
LISTS = {
    "incidentTypeCommonRegistryText": "Incident types",
    "incidentStatusCommonRegistryText": "Incident status",
    "primaryUnitStatusRegistryText": "Primary unit status",
    "secondaryUnitStatusRegistryText": "Secondary unit status",
    "dispositionCommonRegistryCode": "Dispositions",
}


def dispatch(*arguments, given=None):
    done = subprocess.run(
        [sys.executable, "-m", "dispatch_tui", *map(str, arguments)], input=given, capture_output=True, encoding="utf-8"
    )
    if done.returncode:
        sys.exit(f"dispatch {arguments[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def exported(profile):
    with tempfile.TemporaryDirectory() as folder:
        db, foreign = Path(folder, "calls.db"), Path(folder, "foreign.csv")
        foreign.write_text(FOREIGN, encoding="utf-8")
        dispatch("run", "-", "--db", db, "--profile", profile, given=SHIFT)
        dispatch("import", "calls", foreign, "--db", db)
        return json.loads(dispatch("export", "calls", "--db", db, "--format", "eido"))


def validator(folder):
    @cache
    def retrieve(uri):
        text = (folder / uri.removeprefix("file:///")).read_text(encoding="utf-8")
        return DRAFT4.create_resource(yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))

    formats = FormatChecker(())
    formats.checks("date-time", ValueError)(lambda text: datetime.fromisoformat(text).tzinfo is not None)
    root = {"$ref": "file:///openapi.yaml#/components/schemas/EmergencyIncidentDataObjectType"}
    return Draft4Validator(root, registry=Registry(retrieve=retrieve), format_checker=formats)


def code_lists(folder):
    text = (folder / "codes.md").read_text(encoding="utf-8")
    lines = {field: re.search(rf"^\*\*{title}.*?:\**(.*)", text, re.M)[1] for field, title in LISTS.items()}
    return {field: set(re.findall(r"\w+", line)) for field, line in lines.items()}


def fields(value):
    if isinstance(value, dict):
        yield from value.items()
    if isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from fields(inner)


def faults(document, schema, codes):
    yield from (f"{error.json_path}: {error.message}" for error in schema.iter_errors(document))
    ids = [value for name, value in fields(document) if name == "$id"]
    if len(ids) != len(set(ids)):
        yield "two components share an $id"
    for name, value in fields(document):
        if name == "$ref" and value not in ids:
            yield f"nothing has the $id {value}"
        if name in codes and not codes[name].issuperset(value if isinstance(value, list) else [value]):
            yield f"{name}: {value} is not a common code"
        if value == []:
            yield f"{name} is empty"
        if name == "incidentCommonPriorityNumber" and not 0 <= value <= 10:
            yield f"priority {value} is not from 0 to 10"


def main(folder):
    schema, codes = validator(folder), code_lists(folder)
    data = tomllib.loads((DATA / "eido.toml").read_text(encoding="utf-8"))
    mapped = {
        "incidentTypeCommonRegistryText": [data["other_type"], *data["types"]],
        "dispositionCommonRegistryCode": data["dispositions"],
        "secondaryUnitStatusRegistryText": data["unit_statuses"].values(),
    }
    found = [f"eido.toml: {code} is unknown" for name, used in mapped.items() for code in set(used) - codes[name]]
    for profile in PROFILES:
        documents = exported(profile)
        if len(documents) != CALLS:
            found.append(f"{profile}: {len(documents)} documents for {CALLS} calls")
        found += [f"{profile}: {fault}" for document in documents for fault in faults(document, schema, codes)]
    if schema.is_valid(documents[0] | {"incidentComponent": {}}):
        found.append("the schema was not applied: it let an empty incident through")
    if found:
        sys.exit("\n".join(found))
    print(f"EIDO: {CALLS} calls are valid under {' and '.join(PROFILES)}.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
