"""The yardstick for the dashboard: one slider, and a given number of trivial charts."""

import plotly.graph_objects as go
import streamlit as st

value = st.sidebar.select_slider("Value", range(40), 20)
for chart in range(int(st.query_params["charts"])):
    st.plotly_chart(go.Figure(go.Scatter(y=[chart, value, 1]), {"height": 300}))
