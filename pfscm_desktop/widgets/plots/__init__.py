"""Charts and maps, drawn with pyqtgraph."""
