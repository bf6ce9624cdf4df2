"""The numbers that docs/real-logs.md gives for whole tables."""

from benchmarks.root_causes import scored_cases


def test_the_table_of_root_causes(real_data):
    cases = scored_cases(real_data / "tables")
    services, servers, quiet = (cases[cases["kind"] == k] for k in ("service", "server", "quiet"))
    assert (len(services), len(servers), len(quiet)) == (50, 38, 60)

    def first_and_top_three(places):
        return (places <= 1).sum(), (places <= 3).sum()

    assert first_and_top_three(services["locate"]) == (23, 37)
    assert first_and_top_three(services["few_probes"]) == (21, 30)
    assert first_and_top_three(servers["locate"]) == (28, 36)
    assert first_and_top_three(services["nsigma"]) == (21, 28)
    assert first_and_top_three(servers["nsigma"]) == (21, 35)
    assert (services["accused"].sum(), quiet["accused"].sum()) == (44, 0)
