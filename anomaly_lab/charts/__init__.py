"""Plotly figures from the core's tables. They know nothing of Streamlit."""
