"""Arrays in, routes out. Knows no names, dates or files."""
