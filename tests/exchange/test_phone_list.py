import pytest

from dispatch_tui.exchange.importers.wreckers import IMPORTER
from dispatch_tui.exchange.pipeline.importer import ImportJob


@pytest.mark.parametrize("heading", ["Office Phone", "Night Line"])
def test_a_fax_is_not_the_number_to_ring(tmp_path, heading):
    (tmp_path / "list.csv").write_text(f"Company,Fax,{heading}\nSample Towing,555-0143,555-0141\n")
    assert IMPORTER.read(ImportJob(tmp_path / "list.csv")).records[0][1]["phone"] == "555-0141"
