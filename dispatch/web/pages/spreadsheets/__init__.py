"""Uploading spreadsheets, seeing how they are understood, and importing them."""

from fastapi import APIRouter

from dispatch.web.pages.spreadsheets import answers, files, review

router = APIRouter()
for _each in (files.router, files.upload_router, review.router, answers.router):
    router.include_router(_each)
