"""Column names are in the styles that real systems use; the values are made up."""

import csv

import pytest

from dispatch_tui.exchange.importers.calls.read import read_calls
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.tables import TableError
from dispatch_tui.policy.loader import load_profile

T = [f"03/14/2026 21:{minute:02}:10" for minute in range(0, 50, 10)]

# Each column is "name=value", after "field:" where it should be chosen for that field.
STYLES = [
    f"id:inci_id=2603140001|received:called_at={T[0]}|Entry Date/Time={T[1]}|timeroute={T[1]}|en_route:firstenr={T[2]}"
    "|type:nature=THEFT|location:address=Gingham St & Thimble Rd|block_id=261635",
    "id:eid=880001|type:nature=THEFT|location:address=4 Gingham St|received:ad_ts=20260314210010CD"
    "|dispatched:ds_ts=20260314211010CD",
    f"recordId=91|callKey=a9f3-77|received:callDateTime={T[0]}|priority:priority=High|district=ND"
    "|type:description=DISORDERLY|id:callNumber=P260731|location:incidentLocation=400 GINGHAM ST"
    "|point:location=400 GINGHAM ST\nTOWN\n(39.31, -76.61)|beat:PolicePost=512|CouncilDistrict=4",
    "id:PD_Item=C1234526|Type=103|type:TypeText=DISTURBANCE|priority:Priority=1A|InitialType=21|InitialTypeText=OTHER"
    f"|InitialPriority=1H|MapX=3680123|MapY=530123|received:TimeCreate={T[0]}|dispatched:TimeDispatch={T[1]}"
    f"|arrived:TimeArrive={T[2]}|closed:TimeClosed={T[3]}|Disposition=NAT|disposition:DispositionText=No Action"
    "|SelfInitiated=N|beat:Beat=1A01|location:BLOCK_ADDRESS=004XX Gingham St|point:Location=POINT (-90.07 29.95)",
    "X=-83.1|Y=42.3|id:incident_id=202607301234|location:incident_address=Gingham St & Thimble Rd|priority:priority=2"
    "|callcode=347020|type:calldescription=ASSAULT|category=ASLT|received:call_timestamp=2026/03/14 21:00:10+00"
    "|beat:precinct_sca=0805|unit:respondingunit=0812|intaketime=1.5|dispatchtime=12.2|time_on_scene=30.1"
    "|block_id=261635001001|longitude:longitude=-83.1|latitude:latitude=42.3|oid=7",
    f"location:ADDRESS_X=4XX GINGHAM ST|latitude:LATITUDE_X=39.1|longitude:LONGITUDE_X=-84.5"
    f"|received:CREATE_TIME_INCIDENT={T[0]}|disposition:DISPOSITION_TEXT=ADV:ADVISED|id:EVENT_NUMBER=PD2603140001"
    "|INCIDENT_TYPE_ID=DISORD|type:INCIDENT_TYPE_DESC=DISORDERLY|priority:PRIORITY=12|PRIORITY_COLOR=RED"
    f"|arrived:ARRIVAL_TIME_PRIMARY_UNIT={T[2]}|closed:CLOSED_TIME_INCIDENT={T[3]}"
    f"|dispatched:DISPATCH_TIME_PRIMARY_UNIT={T[1]}|beat:BEAT=P421|DISTRICT=4",
    "OBJECTID=1|id:CAD_EVNT_ID=99123456|CREATE_DATE=03/14/2026|INCIDENT_DATE=03/14/2026|INCIDENT_TIME=21:00:10"
    "|beat:PD_PCT_CD=44|GEO_CD_X=1001234|RADIO_CODE=10S2|type:TYP_DESC=SHOTS FIRED|CIP_JOBS=Critical"
    f"|received:ADD_TS={T[0]}|dispatched:DISP_TS={T[1]}|arrived:ARRIVD_TS={T[2]}|closed:CLOSNG_TS={T[3]}",
    "id:Incident_Number=PD26031400001|Area_Occ=Harbor|beat:Rpt_Dist=0512|received:Dispatch_Date=03/14/2026 12:00:00 AM"
    "|received:Dispatch_Time=21:00:10|Call_Type_Code=415|type:Call_Type_Text=GROUP",
    "location:Address=400 Block of GINGHAM ST|id:CallNumber=26000123|type:FinalCallCategory=Theft"
    "|FinalCallGroup=Crime|latitude:OpenDataLat=45.5|longitude:OpenDataLon=-122.6|OpenDataX=7650000"
    f"|priority:Priority=Low|received:ReportDateTime={T[0]}|ResponseTime_sec=1200|TimeInQueue_sec=0900",
    f"ID=13000001|id:Case Number=JK123456|received:Date={T[0]}|location:Block=004XX W GINGHAM ST"
    "|type:Primary Type=THEFT|notes:Description=OVER $500|Location Description=STREET|Arrest=false|beat:Beat=1234"
    f"|updated:Updated On={T[4]}",
    f"id:Master_Incident_Number=26-0001|received:Response_Date={T[0]}|type:Problem=Fight|priority:Priority_Number=2"
    f"|dispatched:Time_First_Unit_Assigned={T[1]}|en_route:Time_First_Unit_Enroute={T[2]}|unit:Radio_Name=1A12"
    f"|arrived:Time_First_Unit_Arrived={T[3]}|closed:Time_CallClosed={T[4]}|disposition:Call_Disposition=Report"
    "|caller:Caller_Name=Pat Example|phone:Call_Back_Phone=555-0100|Location_Name=Quill Cafe|location:Address=4 Elm St",
    f"id:inci_id=2026073001|received:calltime={T[0]}|type:nature=FIGHT|dispatched:firstdisp={T[1]}"
    f"|en_route:firstenr={T[2]}|arrived:firstarrv={T[3]}|closed:timeclose={T[4]}|unit:primeunit=112"
    "|disposition:closecode=RPT|location:street=400 GINGHAM ST",
    "id:Call ID=C4412|type:Nature=Fight|received:When Reported=21:00:10 03/14/2026|caller:Complainant=Pat Example"
    "|unit:Responsible Unit=112|beat:Zone=N1|location:Address=4 Elm St|notes:Comments=Two men|City=Town|State=WI",
    f"id:Event Number=PD2026001|received:Call Received={T[0]}|Complaint Number=20260000123|Tencode=44"
    "|type:Tencode Description=DISORDERLY|Tencode Suffix Description=PROGRESS|Disposition Code=10"
    "|disposition:Disposition Description=ADVISED|location:Block=400|location:Street Name=GINGHAM ST"
    "|unit:Unit Dispatched=112A|beat:Zone=511",
    f"id:INCIDENT_NUM=202600001|DISP_CODE=N|disposition:DISPOSITION=NO ACTION|FINAL_RADIO_CODE=239"
    f"|type:FINAL_CALL_TYPE=FIGHT|received:CALL_RECEIVED={T[0]}|location:HUNDREDBLOCKADDR=4XX W GINGHAM ST",
    "id:CAD Event Number=2026000001|Call Type=911|Initial Call Type=NOISE|type:Final Call Type=FIGHT"
    f"|received:Original Time Queued={T[0]}|disposition:Event Clearance Description=REPORT WRITTEN",
    "id:Record_ID=26-1|type:Call_Type=FIGHT|received:Received_Date=03/14/2026|received:Received_Time=2100"
    "|dispatched:Dispatch_Date=03/14/2026|dispatched:Dispatch_Time=2110|cleared:Clear_Date=03/14/2026"
    "|cleared:Clear_Time=2140|Day_of_Week=Sat|Report_Created=N",
]


@pytest.fixture
def read(tmp_path):
    def read(rows, **corrections):
        with open(tmp_path / "export.csv", "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        return read_calls(tmp_path / "export.csv", load_profile("wisconsin"), Corrections(**corrections))

    return read


def chosen(found):
    return {field: names for field, names, _ in found.mapping}


@pytest.mark.parametrize("style", STYLES, ids=lambda style: style[:24])
@pytest.mark.parametrize("respell", [str, str.upper, str.lower])
def test_columns_are_recognised_in_any_system_s_style(read, style, respell):
    names, values, expected = [], [], {}
    for column in style.split("|"):
        label, value = column.split("=")
        field, _, name = label.rpartition(":")
        names.append(respell(name))
        values.append(value)
        if field:
            expected[field] = " + ".join(filter(None, [expected.get(field), respell(name)]))
    found = read([names, values])
    assert chosen(found) == expected
    assert len(found.calls) == 1


def test_an_address_is_put_together_from_its_parts(read):
    parts = ("number_primary", "dir_primary", "road_primary", "sfx_primary", "road_intersecting", "sfx_intersecting")
    found = read(
        [
            ["date_time", *(f"address_{part}" for part in parts)],
            [T[0], "400", "N", "GINGHAM", "ST", "", ""],
            [T[1], "0", "", "05TH", "AVE", "THIMBLE", "RD"],
            [T[2], "12", "", "07TH", "AVE", "", ""],
        ]
    )
    assert [call.location for call in found.calls] == ["400 N GINGHAM ST", "05TH AVE / THIMBLE RD", "12 07TH AVE"]


@pytest.mark.parametrize(
    "cell", ["POINT (-89.4 43.07)", "(43.07, -89.4)", "43.07,-89.4", '{"type": "Point", "coordinates": [-89.4, 43.07]}']
)
def test_a_point_in_one_cell(read, cell):
    (call,) = read([["Received", "Location"], [T[0], cell]]).calls
    assert (call.latitude, call.longitude, call.location) == (43.07, -89.4, "")


def test_a_district_is_not_taken_for_a_priority_where_there_is_no_header(read):
    rows = [
        [f"2607300{n}", T[0], f"{n}00 GINGHAM ST", district, "FIGHT"] for n, district in enumerate(["2", "CITY"], 1)
    ]
    found = read(rows)
    assert chosen(found) == {"id": "column 1", "received": "column 2", "location": "column 3", "type": "column 5"}
    assert "Not read: column 4" in found.warnings[0]


def test_corrections_name_number_join_or_drop_columns(read):
    rows = [["Ref", "Received", "A", "B", "Priority"], ["k 1", T[0], "400", "Gingham St", "2"]]
    (call,) = read(rows, columns={"id": "1", "Location": "a + b", "priority": "none"}).calls
    assert (call.number, call.external_id, call.location, call.priority) == ("K1", "k 1", "400 Gingham St", "")


@pytest.mark.parametrize(
    ("corrections", "message"),
    [
        ({"columns": {"recieved": "1"}}, "Did you mean received"),
        ({"columns": {"type": "Natrue"}}, "Did you mean Nature"),
        ({"columns": {"type": "9"}}, "Give 1 to 2"),
        ({"columns": {"received": "Nature"}}, "holds no dates"),
        ({"columns": {"received": "none"}}, "cannot be none"),
        ({"zone": "America/Chicgo"}, "Did you mean America/Chicago"),
    ],
)
def test_a_wrong_correction_is_explained(read, corrections, message):
    with pytest.raises(TableError, match=message):
        read([["Received", "Nature"], [T[0], "Fight"]], **corrections)
