import pytest

from dispatch_tui.exchange.importers.phone_list import read_list
from dispatch_tui.exchange.importers.wreckers import WRECKERS


@pytest.mark.parametrize("heading", ["Office Phone", "Night Line"])
def test_a_fax_is_not_the_number_to_ring(tmp_path, heading):
    (tmp_path / "list.csv").write_text(f"Company,Fax,{heading}\nSample Towing,555-0143,555-0141\n")
    assert read_list(WRECKERS, tmp_path / "list.csv").records[0][1]["phone"] == "555-0141"
