"""Classes in which students answer the lessons' questions from their phones.

This package holds a class's state in the server's memory, and knows nothing of Streamlit.
`views/lessons/in_class/` draws it for the lecturer and for the students.
"""
