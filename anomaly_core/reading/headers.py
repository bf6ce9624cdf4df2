"""Headers that say what a column is for, as patterns over `cells.keyword`."""

TIME = (
    r"(?:unix|epoch|utc|local|start|event|log)?(?:time|timestamp|date|datetime|epoch|ts)"
    r"(?:utc|local|s|ms|us|ns|millis|seconds)?|unix|zeit|zeitstempel|datum|fecha|时间|日期|время"
)
# Counts of time from an arbitrary start.
STEP = r"t|(?:time)?step|tick|interval|period|elapsed|seconds?|minutes?|hours?|day|week"
CALENDAR = r"year|month|day|hour|minute|weekday"
ROW_NUMBER = r"|unnamed\d+|(?:row|line|sample)(?:id|no|number)?|index|idx|id|no|nr|seq"
SERIES = (
    r"(?:series|component|metric|host|instance|device|node|server|sensor|interface|service|peer"
    r"|variable|field)(?:name|id)?|name|key"
)
VALUE = r"values?|wert|valeur|valor"
SUMMARY = r"(?:grand|sub)?totals?|sum|summe|gesamt|average|avg|mean|median|min|max|合计"
# Matched against the header as written.
UNITS = (
    r"\[.*\]|\(.*\)|.*/(?:s|sec|min|h)|[%#-]|[mµun]?s|sec|seconds|min|[kKMG]i?B|[kKMG]?[bp]ps|kg"
    r"|°C|bytes|packets|count|units?|UTC"
)
