"""Each module measures one group of the figures in docs/figures.md."""
