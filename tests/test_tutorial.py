import json


def test_the_notebook_runs_and_shows_what_its_text_says(root):
    notebook = json.loads((root / "examples/tutorial.ipynb").read_text("utf-8"))
    names = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    plan, simulation = names["plan"], names["simulation"]
    assert plan.order[-1] == "db"
    for policy in names["policies"]:
        simulated = simulation.cost(policy)
        assert abs(simulated.value - plan.cost(policy).value) < 2 * simulated.standard_error
    assert [line.name for line in names["chart"].data] == plan.order
