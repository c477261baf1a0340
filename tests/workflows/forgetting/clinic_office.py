"""An office whose riders leave traces everywhere, and a search for those traces in its bytes."""

import html
import io
import os
import re
import subprocess
import unicodedata
import zipfile
from pathlib import Path

from tests.support.databases import SqliteDatabase
from tests.support.servers import postgres_programs

MONDAY, TUESDAY = "2027-03-01", "2027-03-02"
PLACES = """\
name,latitude,longitude,address,aliases
Sede,-3.75,-38.52,,
Clinic,-3.77,-38.48,Av. Central 1,
Casa Amarela,-3.731234,-38.541987,"Rua das Acácias, 77",Sobrado Velho
Casa Azul,-3.761111,-38.502222,Travessa do Porto 5,
"""
VEHICLES = """\
id,seats,base,driver,other_turns,shift_start,shift_end
V1,4,Sede,Otávio Quental,,06:00,18:00
V2,4,Sede,Nora Quill,13:00-19:00 Wilbur Fenn,06:00,12:00
"""
OUTAGES = """\
driver,from,until,reason
Wilbur Fenn,2027-03-01,2027-03-01,hernia operation
"""
HEADINGS = (
    "id,date,depart,return,origin,destination,passengers,"
    "requester,names,phone,email,notes,purpose,department"
)
HER = (
    'Zuleica Brandão,(85) 98877-6655,zu.b@example.org,"Gate code Q471, ""Rex"" bites",chemotherapy'
)
MARIANA = "Mariana Lopes,555 0101,ml@example.org,Ring twice,check-up"
REQUESTS = f"""\
{HEADINGS}
R1,{MONDAY},08:00,10:00,Casa Amarela,Clinic,1,Health,{HER},Health
R2,{MONDAY},08:10,,Casa Azul,Clinic,1,Health,{MARIANA},Health
R3,{MONDAY},14:00,,Sede,Clinic,2,Ivo Prates,Zuleica Brandão; Ben Okafor,555 0202,,,,Social
R4,{MONDAY},16:00,will call,Sobrado Velho,Clinic,1,Health,{HER},Health
R5,{MONDAY},11:00,,Casa Amarela,Clinic,9,Health,ZULEICA BRANDAO,85988776655,,,,Health
R6,{MONDAY},15:00,,Sede,Clinic,7,Health,Choir,555 0303,,Neighbours of Zuleica Brandão,,Health
R7,{MONDAY},17:00,,Beco do Sabiá 9,Clinic,1,Health,{HER},Health
,{TUESDAY},07:00,,Casa Amarela,Clinic,1,Health,{HER},Health
R9,{TUESDAY},14:00,16:00,Casa Azul,Clinic,1,Health,{MARIANA},Health
"""
HER_TRACES = (
    *(
        "zuleica",
        "zuleika",
        "brandao",
        "98877-",
        "988776655",
        "zu.b@",
        "code q471",
        "bites",
        "chemotherapy",
    ),
    *("amarela", "acacias", "sobrado", "sabia", "3.73123", "38.54198", "38.54199"),
)
OTHERS = (
    "Mariana Lopes",
    "555 0101",
    "Ring twice",
    "Travessa do Porto 5",
    "Ben Okafor",
    "Ivo Prates",
)


def fill(office):
    tables = {"places": PLACES, "vehicles": VEHICLES, "requests": REQUESTS, "outages": OUTAGES}
    for table, text in tables.items():
        office.write(table, text)


def edit(office, table, old, new):
    file = office.input / f"{table}.csv"
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new), encoding="utf-8")


def traces(words, db=None, within="."):
    """Which of the words each file or the database has, in any case and under any escape."""
    files = (each for each in Path(within).rglob("*") if each.is_file())
    contents = {str(each): each.read_bytes() for each in files if each.parts[0] != "input"}
    if db and not isinstance(db, SqliteDatabase):
        command = [postgres_programs() / "pg_dump", "--dbname", db.url]
        contents["pg_dump"] = subprocess.run(command, check=True, capture_output=True).stdout
    texts = {name: _plain(content) for name, content in contents.items()}
    found = {name: [w for w in words if _plain(w.encode()) in text] for name, text in texts.items()}
    return {name.replace(os.sep, "/"): each for name, each in found.items() if each}


def _plain(content):
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as book:
            content = b"\n".join(map(book.read, book.namelist()))
    text = html.unescape(content.decode(errors="replace").replace("\r\n ", ""))
    text = re.sub(r"\\+u([0-9a-f]{4})", lambda escape: chr(int(escape[1], 16)), text)
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text)).casefold()
