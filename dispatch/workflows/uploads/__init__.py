"""Spreadsheets at the desk: uploading, reviewing and importing them."""
