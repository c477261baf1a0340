"""Typed addresses against a generated extract."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dispatch.travel.addresses.features import NotLocatedError
from dispatch.travel.addresses.sameness import is_same_address
from dispatch.travel.extract.building import BuildWatch
from dispatch.travel.extract.extract import Extract
from tests.travel.towns import HOUSES, POINTS, STREETS, spot, write_towns


def extract_in(folder, **features):
    return Extract(write_towns(folder / "t.osm.pbf", **features), None, folder, BuildWatch())


@pytest.fixture(scope="module")
def towns(tmp_path_factory):
    return extract_in(tmp_path_factory.mktemp("towns"))


def found(extract, text):
    location = extract.look_up(text)
    return *spot(*location[:2]), location.precision


def cause(extract, text):
    with pytest.raises(NotLocatedError) as error:
        extract.look_up(text)
    return error.value.message


@pytest.mark.parametrize(
    "text",
    [
        *("20 Main Street", "20 MAIN ST.", "Main St 20", "20, main st", "20 Main", "#20 Main St"),
        *("20 Mian St", "20 Main Stret", "20 MainStreet", "20A Main St", "20 Main St Apt 4"),
        *("Flat 2, 20 Main Street", "20 Main St #4", "20 Main St (ring twice)"),
        *("20 Main St, Springfield", "20 Main St Springfield IL 62701", "20 Main St, 62701"),
        *("20 Main St, Sprngfield, IL 62701-1234, USA", "20 Main St, Old Town"),
        *(
            "20 1/2 Main St",
            "20½ Main St",
            "3/20 Main St",
            "4-20 Main St",
            "20 Main St near the bank",
        ),
        *("20 Main St, Uptown, Springfield", "Springfield, 20 Main St", "Dr Lee, 20 Main St"),
    ],
)
def test_an_english_address_is_found_however_it_is_typed(towns, text):
    assert found(towns, text) == (200, 20, "house")


@pytest.mark.parametrize(
    "text",
    [
        *("Rua Coronel Xavier de Toledo, 900", "R. CEL. XAVIER DE TOLEDO 900"),
        *(
            "r xavier toledo nº 900",
            "900 Rua Cel Xavier de Toledo",
            "Rua Cel. Xavier de Toldo, 900",
        ),
        *("Rua Coronnel Xavier de Toledo, n. 900", "R. Cel. Xavier de Toledo - pista local, 900"),
        "R. Cel. Xavier de Toledo, 900, ap. 31, bloco B - Old Town, Springfield - SP, 01310-100",
        "R. Cel. Xavier de Toledo, 900 - Bairro Novo, CEP 01310-100",
    ],
)
def test_so_is_a_portuguese_one(towns, text):
    assert found(towns, text) == (900, 610, "house")


@pytest.mark.parametrize(
    "text",
    [
        "Calle Santa Ana 5",
        "C/ Sta. Ana, 5, 2º B",
        "santa ana nº 5",
        "C/Santa Aña 5, 28013 Springfield",
    ],
)
def test_so_is_a_spanish_one(towns, text):
    assert found(towns, text) == (100, 310, "house")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("12b Main St", (130, 40, "house")),
        ("Main St 12 B", (130, 40, "house")),
        ("52 Main St", (520, 20, "house")),
        ("30 Main St", (300, 0, "between")),
        ("21 Main St", (260, 0, "between")),  # by the odd side, which is 50 m further on
        ("10 Mill Crescent", (100, -400, "between")),  # round the bend
        ("R. Cel. Xavier de Toledo, 300", (300, 600, "between")),
        ("70 Main St", (680, 0, "street")),
        ("7 Oak Ave", (0, 300, "street")),
        ("Oak Avenue", (0, 300, "street")),
        ("9 N Fifth St", (500, 300, "street")),
        ("9 5th Street", (500, 300, "street")),
        ("Rua 13 de Maio, 40", (0, 750, "street")),
        ("Rua Treze de Maio, s/n", (0, 750, "street")),
        ("3 Church Lane, Shelbyville", (8010, 100, "house")),
        ("3 Church Ln 62701", (510, -100, "house")),
        ("St. Marys Hosp.", (1020, 2500, "house")),
        ("St Mary's Hospital, 250 Long Road", (1020, 2500, "house")),
        ("Corner Bakery, Shelbyville", (8020, 20, "house")),
    ],
)
def test_each_result_has_its_spot_and_its_precision(towns, text, expected):
    assert found(towns, text) == pytest.approx(expected, abs=10)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("3 Church Lane", 'it may be "Church Lane, Shelbyville" or "Church Lane, Springfield"'),
        ("Corner Bakery", 'it may be "Corner Bakery, Shelbyville" or "Corner Bakery, Springfield"'),
        ("900 Main St", 'far from those that the map has on "Main Street" (2, 54)'),
        ("Calle Santa Ana 4000", 'far from those that the map has on "Calle Santa Ana" (5)'),
        ("5 Long Road", '"Long Road" runs for 3.0 km, and the map lacks its numbers'),
        ("Long Road", '"Long Road" runs for 3.0 km, and no number is given'),
        ("20 Main St, Shelbyville", 'only elsewhere: "Main Street, Springfield"'),
        ("20 Main St, 90210", 'only elsewhere: "Main Street, Springfield"'),
        ("20 Main St, Ogdenville", 'but no town or district "ogdenville"'),
        ("20 Main St, West Springfield", 'but no town or district "west springfield"'),
        ("7 Oak Street", 'no such name, but it has "Oak Avenue"'),
        ("9 South 5th Street", "no such name"),
        ("9 North 6th Street", "no such name"),
        ("7 Oak Hill Rd, Springfield", "no such name"),
        ("Rua Itapema, 10", 'no such name, but it has "Rua Itapeva"'),
        ("Rua General Xavier de Toledo, 900", "no such name"),
        ("Xavier de Toledo", "no such name"),
        ("Shelbyville", "it is a whole town or district"),
        ("20 S Main St", "no such name"),
        ("Calle Santa Ana 5 Sur, Springfield", "no such name"),
        ("20 Main St, Springfield, TX 75069", "only elsewhere"),
        ("20 Main St, Springfield 62565", "only elsewhere"),
        ("20 Main St 62565", "only elsewhere"),
        ("Hospital", "no such name"),
        ("Market Cross", "no such name"),
        ("Riverside Clinic, 5 Unknown Way, Springfield", "no such name"),
        ("Main St & 5th St", "no such name"),
    ],
)
def test_what_is_doubtful_is_rejected_with_its_candidates(towns, text, expected):
    assert expected in cause(towns, text)


def test_boundaries_part_a_street_that_runs_through_two_towns(tmp_path):
    streets = [("High Street", [(0, 0), (400, 0), (800, 0)])]
    boundaries = [
        (name, [(x - 10, -99), (x + 400, -99), (x + 400, 99), (x - 10, 99)])
        for name, x in (("Easton", 410), ("Weston", 0))
    ]
    extract = extract_in(tmp_path, streets=streets, houses=(), points=(), boundaries=boundaries)
    assert "it may be" in cause(extract, "5 High St")
    assert found(extract, "5 High St, Easton") == (600, 0, "street")


def test_a_map_without_towns_takes_any_town_but_not_two_far_streets_for_one(tmp_path):
    extract = extract_in(tmp_path, points=())
    assert found(extract, "2 Main St, Anytown")[0] == 20
    assert cause(extract, "3 Church Lane") == (
        'it may be "Church Lane" (0.9987, 10.0045) or "Church Lane" (1.0013, 10.0719)'
    )


def test_a_number_that_stands_at_both_ends_of_a_street_is_rejected(tmp_path):
    extract = extract_in(tmp_path, houses=[*HOUSES, ("Main Street", "2", (990, 15), "")])
    assert cause(extract, "2 Main St") == 'the map has number 2 at several spots of "Main Street"'


def test_another_name_counts_for_the_stretch_that_has_it(tmp_path):
    square = "Main Street", [(1000, 0), (1200, 0)], {"alt_name": "Victory Square"}
    translated = "Kirkkotie", [(0, 2000), (400, 2000)], {"name:en": "Chapel Road"}
    houses = [*HOUSES, ("Kirkkotie", "4", (40, 2010), "")]
    extract = extract_in(tmp_path, streets=[*STREETS, square, translated], houses=houses)
    assert found(extract, "20 Victory Square") == (1100, 0, "street")
    assert found(extract, "4 Chapel Road") == (40, 2010, "house")


def test_two_streets_of_one_name_in_one_town_go_by_their_districts(tmp_path):
    streets = [*STREETS, ("Main Street", [(-2500, 0), (-2000, 0)])]
    points = [*POINTS, ({"place": "suburb", "name": "Westside"}, (-2200, 100))]
    extract = extract_in(tmp_path, streets=streets, points=points)
    assert cause(extract, "20 Main St") == (
        'it may be "Main Street, Old Town, Springfield" or "Main Street, Westside, Springfield"'
    )
    assert found(extract, "20 Main St, Westside") == (-2250, 0, "street")


def test_one_towns_exact_name_is_no_likelier_than_anothers_with_a_compass_point(tmp_path):
    streets = [*STREETS, ("North Main Street", [(8000, 300), (8000, 600)])]
    assert "it may be" in cause(extract_in(tmp_path, streets=streets), "20 Main St")


def test_the_town_and_state_of_its_houses_count_before_the_nearest_middle(tmp_path):
    tags = {"addr:street": "Farm Lane", "addr:housenumber": "8"}
    points = [*POINTS, (tags | {"addr:city": "Cedar Grove", "addr:state": "IL"}, (-3500, 20))]
    streets = [*STREETS, ("Farm Lane", [(-3600, 0), (-3400, 0)])]
    extract = extract_in(tmp_path, streets=streets, points=points)
    assert found(extract, "8 Farm Ln, Cedar Grove, IL") == (-3500, 20, "house")
    for text in ("8 Farm Ln, Springfield", "8 Farm Ln, Cedar Grove, TX"):
        assert "only elsewhere" in cause(extract, text)


def test_a_street_may_be_numbered_by_block_and_house(tmp_path):
    streets = [("Calle 10", [(0, 0), (900, 0)]), ("Calle 10 Sur", [(0, -900), (900, -900)])]
    houses = [("Calle 10", f"12-{n}", (n, 10), "") for n in (30, 90)]
    houses.append(("Calle 10 Sur", "12-30", (30, -910), ""))
    extract = extract_in(tmp_path, streets=streets, houses=houses)
    assert found(extract, "Cl 10 # 12-60") == (60, 0, "between")
    assert found(extract, "Calle 10 # 12-30 Sur, Springfield") == (30, -910, "house")
    assert "(12-30, 12-90)" in cause(extract, "Calle 10 # 95-15")


def test_a_leading_zero_or_a_bis_may_make_another_house(tmp_path):
    others = [("Main Street", n, (x, 20), "") for n, x in (("020", 990), ("20 bis", 240))]
    extract = extract_in(tmp_path, houses=[*HOUSES, *others])
    assert [found(extract, f"Main St {n}")[0] for n in ("20", "020", "20 BIS")] == [200, 990, 240]


def test_a_relation_may_give_a_house_its_street(tmp_path):
    (file := tmp_path / "town.osm").write_text(
        '<osm version="0.6"><node id="1" lat="1" lon="10"/><node id="2" lat="1" lon="10.009"/>'
        '<node id="3" lat="1.0001" lon="10.0009"><tag k="addr:housenumber" v="22"/></node>'
        '<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/>'
        '<tag k="name" v="Kings Road"/></way><relation id="1"><member type="node" ref="3" '
        'role="house"/><tag k="type" v="associatedStreet"/><tag k="name" v="Kings Road"/>'
        "</relation></osm>"
    )
    extract = Extract(file, None, tmp_path, BuildWatch())
    assert found(extract, "22 King's Rd") == (100, 10, "house")


@settings(max_examples=300)
@given(
    st.lists(
        st.sampled_from(
            [
                "12",
                "0",
                "Main",
                "St",
                "Rua",
                "de",
                ",",
                "-",
                "/",
                "#",
                "(",
                ")",
                "º",
                "²",
                "s/n",
                "N",
                "Apt",
                "٣",
                "x",
            ]
        )
        | st.text()
    )
)
def test_any_text_is_found_or_rejected(towns, words):
    try:
        assert towns.look_up(" ".join(words)).precision in ("house", "between", "street")
    except NotLocatedError as error:
        assert error.message  # noqa: PT017


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ("12 Main St", "12 MAIN STREET, Apt 4", True),
        ("R. Augusta, 12", "Rua Augusta 12 - São Paulo - SP", True),
        ("12 Main St", "14 Main St", False),
        ("12 Main St", "12b Main St", False),
        ("12 Main St", "12 Main Ave", False),
        ("12 Main St, Springfield", "12 Main St, Shelbyville", False),
        ("12 Main St, 62701", "12 Main St, 62565", False),
    ],
)
def test_two_texts_are_one_address(one, other, expected):
    assert is_same_address(one, other) is is_same_address(other, one) is expected
