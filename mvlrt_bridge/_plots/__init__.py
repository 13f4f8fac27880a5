"""Drawing. These functions take plain numbers, so that any layer can offer a plot."""
