"""The desk in the browser: a front that parses a request, calls a workflow and shows the result."""
