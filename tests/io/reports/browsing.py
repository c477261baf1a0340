"""What the tests of pages look at, and a day that is made for them."""

import functools
from dataclasses import replace
from io import BytesIO

from pypdf import PdfReader

from dispatch.model import Change, RejectedRow, Revision
from tests.support.builders import at, day, place, planned, request, vehicle

SITE_12, SITE_120 = replace(place("Site 12", 0, 4), aliases=("HGF",)), place("Site 120", 3, 5)
LINES_OF = """(nodes) => nodes.map((node) => {
    const range = document.createRange();
    range.selectNodeContents(node);
    return range.getClientRects().length;
})"""


def texts(page, selector):
    return page.locator(selector).locator("visible=true").all_inner_texts()


def lit(page):
    rows, sheets = ".row.lit > button", ".vehicle.lit summary .chip"
    return [page.locator(each).all_text_contents() for each in (rows, sheets, ".request.lit b")]


def boxes(page, selector):
    measure = "(nodes) => nodes.map((node) => node.getBoundingClientRect().toJSON())"
    return page.locator(selector).evaluate_all(measure)


def page_width(page):
    return page.evaluate("document.documentElement.scrollWidth")


def printed_pages(page):
    return PdfReader(BytesIO(page.pdf(prefer_css_page_size=True))).pages


def printed(page):
    """The text of each page."""
    return [" ".join(each.extract_text().split()) for each in printed_pages(page)]


def paper_inches(page):
    box = printed_pages(page)[0].mediabox
    return round(box.width / 72, 1), round(box.height / 72, 1)


@functools.cache
def busy_plan():
    """A replan with a long sheet, a night shift, and names that resemble each other."""
    notes = "Ring twice\nUse the side door\nWait in the yard"
    shuttle = [
        request(f"S{n}", f"{6 + n * 40 // 60}:{n * 40 % 60}", names=f"Rider {n}", notes=notes)
        for n in range(17)
    ]
    others = [
        request("R13", "08:00", destination=SITE_120, names="Mariana", phone="(85) 3333-0101"),
        request("R7", "12:06", destination=place("Site 3", 2, -3), names="Ana Luiza Maria"),
        request("R1", "14:30", destination=SITE_12, names="Ana Maria", phone="555 0101 555 0102"),
        request("N1", "22:00", "27:30"),
        request("U2", "09:00", passengers=9, requester="Choir school", phone="555 0199"),
        request("U1", "10:00", passengers=9, requester="Choir"),
    ]
    fleet = [
        vehicle("Van Sprinter 01", driver="João Batista", plate="HXA-1B23"),
        vehicle("Van Sprinter 02", driver="Célia Rocha", plate="OSD-4410"),
        vehicle("Night", ("18:00", "30:00"), driver="Nilo"),
    ]
    rejected = RejectedRow(
        file="requests.csv", row=9, column="depart", message='"soon" is no time.'
    )
    plan = planned(
        day([*shuttle, *others], fleet, rejected=(rejected,)),
        [each.id for each in shuttle for _ in range(2)],
        "R13 R13 R7 R7 R1 R1",
        "N1 N1 N1 N1",
    )
    refused = Change(kind="refused", request=others[-2], leg="outbound")
    return replace(plan, version=3, revision=Revision(now=at("05:30"), changes=(refused,)))
