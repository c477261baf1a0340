"""The usage report of a period: its workbook, its JSON and its summary."""
