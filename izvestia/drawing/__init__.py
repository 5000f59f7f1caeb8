"""Drawing vocabularies that several notebooks share. Each adds artists to matplotlib axes."""
