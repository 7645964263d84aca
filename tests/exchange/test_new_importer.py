"""A new importer needs one module, as docs/architecture.md says."""

import json
import sys

import pytest

from dispatch_tui.exchange import importers
from tests.promises.program import ask, run

MODULE = """
from collections import Counter

from dispatch_tui.core.reference.lookup import name_key
from dispatch_tui.core.rows.directory import Contact
from dispatch_tui.exchange.importers.phone_list import PHONE, ListStore, read_list
from dispatch_tui.exchange.pipeline.columns import FieldList, ImportField
from dispatch_tui.exchange.pipeline.importer import Importer


def take(draft, read):
    for _, row in read.records:
        draft.put("contacts", name_key(row["name"]), Contact(name=row["name"], phone=row["phone"]))
    return Counter(added=len(read.records))


IMPORTER = Importer(
    name="vets",
    help="Load the veterinarians on call.",
    fields=FieldList("The list of vets", (ImportField("name", "vet, clinic", required="name"), PHONE)),
    reader=read_list,
    store=ListStore("VETFILE", "Vet list", take),
)
"""


@pytest.fixture(autouse=True)
def new_module(tmp_path, monkeypatch):
    (tmp_path / "vets.py").write_text(MODULE)
    monkeypatch.setattr(importers, "__path__", [*importers.__path__, str(tmp_path)])
    yield
    sys.modules.pop(f"{importers.__name__}.vets", None)


def test_it_is_listed_among_the_imports():
    assert "Load the veterinarians on call." in run("import", "--help")


def test_it_takes_a_mapping_and_a_dry_run_like_any_other(tmp_path):
    file, db = tmp_path / "vets.csv", tmp_path / "live.db"
    file.write_text("Practice,Phone\nMock Animal Hospital,555-0101\n")
    assert ask("import", "vets", file, "--db", db, "--map", "name=Practice", "--dry-run")["added"] == 1
    assert not db.exists()
    assert ask("import", "vets", file, "--db", db, "--map", "name=Practice")["added"] == 1
    assert "555-0101" in json.dumps(ask("do", "DIR mock", "--db", db))
