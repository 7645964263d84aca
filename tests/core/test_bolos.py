def test_extending_owes_nothing_and_correcting_owes_a_broadcast(shift):
    worked = shift()
    worked.do("ON 214", "TS 214 Sample St; WI XYZ789", "BOLO green van; plate=XYZ798; expires=1 h", "DONE broadcast")
    assert "until 17:00" in worked.do("REBOLO 1; extend=2 h").message
    assert "broadcast" not in worked.due()
    assert "MATCHES THE PLATE ON #1" in worked.do("REBOLO 1; plate=xyz789").message
    assert {"broadcast", "bolo 214"} <= set(worked.due())
    worked.do("DONE bolo 214", "REBOLO 1; weapons=handgun")
    assert "handgun" in worked.duty("bolo", "214").detail
    assert "changes nothing" in worked.refused("REBOLO 1; weapons=handgun")


def test_a_correction_keeps_a_bolo_confidential(shift):
    worked = shift()
    worked.do("BOLO green van; confidential=yes", "REBOLO 1; text=blue van")
    assert "van" not in worked.duty("broadcast").say
    worked.do("REBOLO 1; confidential=no")
    assert "blue van" in worked.duty("broadcast").say


def test_scripts_list_the_live_ones(shift):
    worked = shift()
    worked.do("BOLO green van; plate=XYZ-789", "BOLO red coupe; expires=1 h")
    assert [each["number"] for each in worked.do("BOLOS").data["bolos"]] == [2, 1]
    assert [each["text"] for each in worked.do("BOLOS xyz789").data["bolos"]] == ["green van"]
    assert worked.at("15:00", "BOLOS red").data["bolos"] == []
    assert "has expired" in worked.refused("REBOLO 2; text=red sedan")
    assert "until 16:00" in worked.do("REBOLO 2; extend=1 h").message
