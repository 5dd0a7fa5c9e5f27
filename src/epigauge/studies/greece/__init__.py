"""Three studies of the first wave of COVID-19 in Greece."""
