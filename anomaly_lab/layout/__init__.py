"""The frame around every page: navigation, the sidebar and the component editor."""
