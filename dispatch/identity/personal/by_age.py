"""Chooses what goes with the trips before a date."""

import datetime
from collections.abc import Collection, Hashable

from dispatch.identity.personal.cells import emails_in, name_key, phones_in, spelt_names
from dispatch.identity.personal.erasure import ErasureScope, is_pseudonym
from dispatch.identity.personal.mentions import GONE
from dispatch.identity.personal.places import PlaceKey
from dispatch.identity.personal.survey import Booker, Survey
from dispatch.io.cells.text import folded


def scope_before(
    survey: Survey, before: datetime.date, kept_places: Collection[PlaceKey], kept: Collection[str]
) -> ErasureScope:
    """Return the scope of the dates before this one. `kept` are folded requesters that stay."""
    old = [each for each in survey.bookings if each.last_date < before]
    later = [each for each in survey.bookings if each.last_date >= before]
    offices = {*map(folded, survey.departments), *kept}
    doorsteps = {key for each in old for key in each.doorsteps} - {*survey.bases, *kept_places}
    homes = _used_by_one_party(survey, doorsteps, offices)
    used_later = homes.intersection(key for each in later for key in each.places)
    homes |= survey.corrections_of(homes - used_later) - {*kept_places}

    names = survey.driver_names()
    staff = {name_key(name) for name, date in names if date >= before or is_pseudonym(name)}
    terms = survey.terms_of(old, homes)
    others = survey.terms_of(later, survey.places.facts.keys() - (homes - used_later))
    public = {
        text for key, at in survey.places.facts.items() if key not in homes for text in at.texts
    }
    public |= {name for name, _ in names if name_key(name) in staff}
    public |= {each.who.requester for each in old if folded(each.who.requester) in offices}
    public |= {
        name for office in public & survey.departments for name in spelt_names(office).values()
    }
    terms.phrases = {text: new for text, new in terms.phrases.items() if text not in public}
    others.phrases |= dict.fromkeys(public | survey.departments, GONE)
    drivers = [name for name, _ in names if name_key(name) not in staff]
    return ErasureScope(
        terms, others, homes, drivers, before, offices=offices, used_later=used_later
    )


def _used_by_one_party(
    survey: Survey, places: set[PlaceKey], offices: Collection[str]
) -> set[PlaceKey]:
    """Return those of the places whose trips all share a name, a phone or an e-mail address."""
    common: dict[PlaceKey, set[Hashable]] = {}
    for booking in survey.bookings:
        for key in places.intersection(booking.places):
            marks = _marks(booking.who, offices)
            common[key] = common.get(key, marks) & marks
    return {k for k, marks in common.items() if marks and not survey.places.facts[k].is_stand_in}


def _marks(who: Booker, offices: Collection[str]) -> set[Hashable]:
    """A department's own trips have none, though they may all have its phone."""
    names = who.names or ("" if folded(who.requester) in offices else who.requester)
    if who.requester and not names:
        return set()
    return {*spelt_names(names), *phones_in(who.phone), *emails_in(who.email)}
