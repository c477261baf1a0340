"""`dispatch forget`: removes personal data from the store and the reports."""
