"""Spreadsheets to a `Day`: a file gives sheets, a header gives named rows, rows give values."""
