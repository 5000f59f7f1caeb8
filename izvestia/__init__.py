"""What surrounds a notebook: catalog, ledger, sliders, plots, readers, batch runs and the command line."""
