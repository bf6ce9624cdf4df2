"""What surrounds every page: its state, the sidebar, and ways to take results away."""
