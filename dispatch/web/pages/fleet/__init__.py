"""The pages that keep vehicles, outages and places."""

from fastapi import APIRouter

from dispatch.web.pages.fleet import outages, places, vehicles

router = APIRouter()
router.include_router(vehicles.router)
router.include_router(outages.router)
router.include_router(places.router)
