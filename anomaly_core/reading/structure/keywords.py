"""Words that say what a column or a line is for, as patterns over `cell_kinds.keyword`."""

TIME = (
    r"(?:unix|epoch|utc|local|start|event|log)?(?:time|timestamps?|date|datetime|epoch|ts)"
    r"(?:utc|local|s|ms|us|ns|millis|seconds)?|unix|zeit|zeitstempel|datum|fecha|时间|日期|время"
    r"|uhrzeit|czas|čas|tarih|saat|heure|hora"
)
# Headers of numbers that may well be the time again.
TIMELIKE = r".*(?:time|date|epoch|elapsed|stamp|clock|julian).*|t|doy|secs?|seconds|minutes|hours"
DATE = r"date|day|datum|data|fecha|tarih"
# Counts of time from an arbitrary start.
STEP = r"t|(?:time)?step|tick|interval|period|elapsed|seconds?|minutes?|hours?|day|week"
CALENDAR = r"year|month|day|hour|minute|weekday"
CALENDAR_SHORT = r"yy|yyyy|yr|mm|mo|mon|dd|dy|doy|hh|hr|mn|min|ss|sec|second"
ROW_NUMBER = (
    r"|unnamed\d+|(?:row|line|sample|record)(?:id|no|number)?|index|idx|id|no|nr|(?:icmp)?seq"
)
SERIES = (
    r"(?:series|component|metric|host|instance|device|node|server|sensor|interface|service|peer"
    r"|variable|field|entity|measurement|station|site|location|region|room|machine|pod|container"
    r"|channel|item|tag|iface)(?:name|id)?|name|key"
)
# Headers of name columns that say what was measured, and not where.
METRIC = r"(?:metric|variable|field|measurement|item|counter|stat)(?:name|id)?|key|units?"
LABEL = r"labels?|(?:is)?(?:anomaly|anomalous|attack|outlier|fault|incident)(?:label)?|groundtruth"
VALUE = r"values?|wert|valeur|valor"
# Numbers that name something and measure nothing.
IDENTIFIER = (
    r"(?!.*(?:con|in|di)version).{0,20}(?:version|firmware|address|serialnumber|serialno)"
    r"|ver|build|release|ip|ipv4|addr|pid"
    r"|(?:src|dst|source|destination|client|server|remote)(?:ip|port)|phone|zipcode|postcode"
)
# Headers and words that remark on a reading, and so do not name its series.
REMARK = (
    r".{0,20}(?:status|state|level|severity|quality|flags?|notes?|comments?|remarks?|message|version)"
    r"|label|class|phase|mode|result|event|info|description|annotation|shift|weekday|day|month"
    r"|firmware|build|release|units?|msg|text|details?|reason"
)
CONDITION = (
    r"|ok|good|bad|normal|abnormal|anomaly|attack|incident|baseline|before|during|after|healthy"
    r"|warn(?:ing)?|alarm|alert|critical|error|fail(?:ed|ure)?|success|degraded|busy|idle|slow"
    r"|info|debug|notice|fatal|trace|get|post|put|delete|head"
    r"|on|off|up|down|high|low|am|pm|night|(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)?"
    r"(?:day)?|v?\d+"
)
SUMMARY = r"(?:grand|sub)?totals?|sums?|summe|gesamt|averages?|avg|mean|median|min|max|合计"
# Marks a line of names.
FIELDS = r"fields|columns|types"

# These are matched against the text as written.
UNITS = (
    r"\[.*\]|\(.*\)|.*/(?:s|sec|min|h)|[%#-]|[mµun]?s|sec|seconds|min|[kKMG]i?B|[kKMG]?[bp]ps|kg"
    r"|°[CF]|bytes|packets|count|units?|UTC"
)
TYPES = (
    r"string|text|u?int(?:eger)?\d*|long|double|float\d*|number|numeric|bool(?:ean)?|true|false"
    r"|datetime:.*|addr|port|enum|interval|avg|smp|tot|max|std|ts|rn|unitless|percent"
    r"|deg(?:rees)? ?[cf]?|[mk]?(?:v|w|wh|pa|hz)|ma|volts?|amps?|watts?|hpa|m?bar|psi|ppm|rpm|dbm?"
    r"|[mck]m|\S+/m\^?[23²³]|[ymd]{2,4}[-/.].*|hh:mm.*"
)
