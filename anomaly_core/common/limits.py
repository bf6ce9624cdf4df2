"""How much the core takes on. Beyond these it raises `LimitError` before it starts."""

MAX_COMPONENTS = 20_000
MAX_PROBES = 1_000
MAX_RUNS = 100_000_000
MAX_NAME_LENGTH = 200
MAX_SWITCH_DELAY = 10_000
MAX_PRICE = 1e15

MAX_EXPECTED_SAMPLES = 1e10  # of one test in a plan
MAX_STEPS = 20_000_000  # of one simulated test
MAX_TRACE_STEPS = 2_000_000  # of one traced run
MAX_SIMULATION_WORK = 3e9  # in observations; a hundred times more with an executor
ANSWER_SECONDS = 10  # of a plan or an analysis, as projected from the first two
MAX_PLAN_SECONDS = 45  # what that grows to, by ANSWER_SECONDS for every 1,000 different tests
MAX_EXHAUSTIVE = 8  # components whose every order is tried
MAX_EXHAUSTIVE_SIMULATED = 6  # the same, where each order has to be simulated
MAX_SWEEP_POINTS = 10_000
MAX_LINK_LENGTH = 16_000  # characters
