"""What a made-up main CAD puts out. Times are UTC on 2 March 2026, when 20:00 is 14:00 in Wisconsin."""


def _time(name, clock):
    return f"<{name}>2026-03-02T{clock}:00Z</{name}>" if clock else f'<{name} i:nil="true"/>'


def unit(name, dispatched, arrived="", cleared=""):
    times = _time("DispatchDateTime", dispatched) + _time("ArriveDateTime", arrived) + _time("ClearDateTime", cleared)
    return f"<Unit>{times}<UnitNumber>{name}</UnitNumber></Unit>"


def new_world(unique, short, units="", notes=(), closed="", received="20:00"):
    agencies = "".join(
        f"<AgencyContext><AgencyType>{agency}</AgencyType><CallType>{kind}</CallType><Priority>1</Priority></AgencyContext>"
        for agency, kind in (("Fire", "Standby"), ("Police", "Domestic"))
    )
    narratives = "".join(f"<Narrative><Text>{note}</Text></Narrative>" for note in notes)
    return (
        '<?xml version="1.0" encoding="utf-8"?>\r\n'
        '<Call xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns="urn:example:call-export">'
        f"<AgencyContexts>{agencies}</AgencyContexts><AssignedUnits>{units}</AssignedUnits>"
        f"<CallId>{unique}</CallId><CallNumber>{short}</CallNumber>{_time('CloseDateTime', closed)}"
        f"<ClosedFlag>{str(bool(closed)).lower()}</ClosedFlag>{_time('CreateDateTime', received)}"
        "<Location><City>Fableton</City><FullAddress>75 SAMPLE ST, Fableton</FullAddress></Location>"
        f"<Narratives>{narratives}</Narratives></Call>"
    )
