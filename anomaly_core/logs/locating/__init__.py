"""The parts of `locate`.

groups       which service each column belongs to
incident     the search of the incident's rows, with any number of probes
probing      which columns the probes read next
sizes        how large each column's change is, for the ranking
result       the tables of the answer, and `wording` its sentences
"""
