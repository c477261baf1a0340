"""One cell to one value. A parser returns what the cell surely means, or raises `CellError`."""
