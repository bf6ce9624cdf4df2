"""Overview: the problem, the order, and what the order saves."""

from anomaly_lab.charts.order import why_this_order
from anomaly_lab.formats import estimate, number, percent
from anomaly_lab.markup import literal
from anomaly_lab.shell.frame import open_page
from anomaly_lab.shell.page import Metric

with open_page("Overview") as page:
    scenario, result = page.scenario, page.plan()
    index, random, table = result.cost("index"), result.cost("random"), result.table()
    table = table.sort_values("rank")
    exclusive = scenario.model == "exclusive"
    formula = "Wald's formula" if scenario.test == "sprt" else "the paper's asymptote"

    page.heading(
        f"Test {literal(result.order[0])} first: "
        + (
            f"the index order saves {percent(result.saving, 0)}"
            if result.saving > 1e-9
            else "here the index order gains nothing over a random one"
        )
    )
    page.say(
        f"{'Exactly one component is' if exclusive else 'Some components may be'} abnormal, at a "
        "cost c for each step until the verdict. Only "
        f"{'one' if scenario.probes == 1 else scenario.probes} can be probed at a time, and a "
        "verdict takes N noisy observations. So start with those that are likely, costly and "
        f"quick to check: the highest **index π·c / {'E[N|H0]' if exclusive else 'E[N]'}**."
    )
    page.metrics(
        Metric("Cost in index order", estimate(index), f"expected, {index.method}"),
        Metric("Cost in random order", estimate(random), f"expected, {random.method}"),
        Metric("Saving", percent(result.saving), "of the random order's cost"),
        Metric("Steps to the last verdict", estimate(result.total_time), result.total_time.method),
    )
    page.chart(why_this_order(table, exclusive), "Why each component stands where it does")
    if scenario.probes > 1:
        page.note("With several probes the index order is a good rule, but not always the best.")
    if scenario.sample_sizes == "wald":
        page.note(f"The index uses E[N] from {formula}. The costs are that order's true ones.")

    page.heading(f"True figures, and {formula}")
    if result.textbook_cost is not None:
        page.say(
            f"By {formula} the search would cost {number(result.textbook_cost, 4)}. The order "
            f"that it picks really costs {estimate(result.cost('wald'))}."
        )
    source = "Wald" if scenario.test == "sprt" else "Asymptote"
    page.table(
        table[["rank", *table.columns.drop(["rank", "prior", "cost", "index_samples"])]],
        "Plan",
        {
            "textbook_samples_normal": f"{source} H0",
            "textbook_samples_abnormal": f"{source} H1",
        },
    )
    page.code("""
        plan = lab.plan(scenario)
        print(plan.order, plan.expected_cost, plan.random_order_cost, plan.total_time)
        print(plan.table().to_string())
    """)
