"""The Lessons page during a class: the lecturer's panel, and the page on a student's phone.

The state that they share is in `anomaly_lab.classroom`. Each page polls it from a Streamlit
fragment, and runs again in full only when there is something new to draw.
"""
