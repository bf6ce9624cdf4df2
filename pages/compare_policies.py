"""Compare policies: every policy's expected cost, calculated and simulated."""

import streamlit as st

from anomaly_lab.charts import policies as charts
from anomaly_lab.charts.base import policy_label
from anomaly_lab.formats import percent
from anomaly_lab.sections import comparison, orders
from anomaly_lab.shell.frame import open_page
from anomaly_lab.shell.rivals import choose_rival
from anomaly_lab.shell.widgets import headline_row, page_control
from anomaly_lab.shell.work import cached_with_progress

with open_page("Compare policies") as page:
    result = page.plan()
    headline, controls = headline_row(0.18)
    with controls:
        asked = page_control(
            st.selectbox,
            "Simulated runs",
            options=[200, 2_000, 10_000, 100_000],
            index=1,
            format_func=lambda runs: f"{runs:,} runs",
            label_visibility="collapsed",
            width=160,
        )
    table, simulation, remarks = cached_with_progress(
        "Simulating", comparison.compare, result, asked, page.seed
    )
    with headline:
        page.heading(comparison.headline(table))
    page.chart(charts.expected_costs(table), "Expected cost of each policy")
    page.note(" ".join(remarks))

    if simulation is not None and simulation.costs is not None:
        headline, controls = headline_row(0.3)
        with controls:
            rival = choose_rival(page.scenario, label_visibility="collapsed")
        rival = rival if rival in simulation.costs else "random"
        pair, by_policy = simulation.costs[["index", rival]], table.set_index("policy")
        with headline:
            wins, ties = by_policy.loc[rival, ["index_wins", "ties"]]
            page.heading(
                f"The index order wins {percent(wins, 0)} of single runs, and loses "
                f"{percent(max(0, 1 - wins - ties), 0)}"
            )
        left, right = st.columns(2)
        with left:
            page.say("**The cost varies from run to run**")
            page.chart(charts.distributions(pair), "Distribution of the cost")
            page.say("**Who wins a single run**")
            rivals = table[table["policy"] != "index"].dropna(subset="index_wins")
            page.chart(charts.wins(rivals), "Share of runs that the index order wins")
        with right:
            page.say("**The average settles on the calculated cost**")
            page.chart(charts.convergence(pair, by_policy["calculated"]), "Running average")
            page.say("**Error rates against their limits**")
            errors = comparison.error_rates(result, simulation)
            page.chart(charts.error_rates(errors), "Error rates")
        page.note(
            "Error rates are the same under every policy. Filled marks are calculated; open ones "
            "are simulated, with 95% intervals, where any error occurred."
        )
        comparison.tables(page, table.assign(policy=table["policy"].map(policy_label)), errors)
        page.code(f"""
            runs, policies = {simulation.runs}, {list(simulation.costs)}
            simulation = lab.simulate(scenario, runs=runs, seed=seed, policies=policies)
            print(simulation.table().to_string(), simulation.error_rates().to_string(), sep="\\n")
        """)
    else:
        page.table(table.dropna(axis=1, how="all"), "Policies")

    orders.own_order(page)
    orders.every_order(page, result)
    page.code(f"""
        plan = lab.plan(scenario)
        for policy in {table.dropna(subset="calculated")["policy"].tolist()}:
            print(policy, plan.cost(policy))
    """)
