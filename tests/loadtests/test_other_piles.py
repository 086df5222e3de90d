"""A test proves only the pile that it was made on, and only the load that it held."""

from dataclasses import replace

import pytest

import pilekit as pk

PILOT = pk.LoadTest("A", "pull_out", [0, 20, 40, 41], [0, 0.002, 0.02, 0.03], embedment=3)
PROOF = pk.LoadTest(
    "V", "pull_out", [0, 10, 15, 15, 0], [0, 0.001, 0.002, 0.002, 0.0005], purpose="proof"
)


def judged(plan, test):
    return pk.evaluate_tests(plan, [test]).tests[0]


@pytest.mark.parametrize(
    ("section", "outcome"), [("HE 240 A", "incomplete"), ("ipe 160", "passed"), ("A", "incomplete")]
)
def test_a_table_may_name_the_section(planned, section, outcome):
    plan = planned(section='"IPE160"')
    assert judged(plan, replace(PILOT, section=section)).outcome == outcome


def test_a_load_past_the_steel_s_strength_is_a_slip_of_units(planned):
    kgf = replace(PILOT, load=[102 * load for load in PILOT.load])  # the tube yields at 1087 kN
    assert [judged(planned(), x).counts for x in (PILOT, kgf)] == [True, False]


def test_one_post_is_one_pile_however_often_it_is_tested(planned):
    tests = [
        replace(PILOT, name=str(n), post="p7" if n else "P7", load=[0, 20, 40 - n, 41])
        for n in range(3)
    ]
    found = pk.evaluate_tests(planned(), tests)
    assert (found.groups[0].count, found.groups[0].rk) == (1, pytest.approx(38 / 1.4))
    assert found.calibration.evidence[0].count == 1


def test_the_least_of_a_dynamic_test_s_rows_counts(planned):
    test = pk.LoadTest("D", "compression", [40, 10], [0, 0], purpose="dynamic")
    assert judged(planned(), test).resistance == 10


def test_a_proof_test_over_its_service_limit_fails_however_early_it_stops(planned):
    stopped = replace(PROOF, load=[0, 4, 8], displacement=[0, 0.003, 0.0095], aborted=True)
    assert judged(planned(pile="count = 10"), stopped).outcome == "failed"


@pytest.mark.parametrize(
    ("moved", "held"), [([4, 6.8, 9.2, 11.4, 13.3], 20), ([4, 5.2, 6, 6.5, 6.8], 33)]
)
def test_slowing_excuses_only_slight_creep(planned, moved, held):
    moved = [x / 1000 for x in (0, 2, *moved)]
    test = pk.LoadTest("A", "pull_out", [0, 20, *[33] * 5], moved, time=range(7))
    assert judged(planned(), test).resistance == held


@pytest.fixture(scope="module")
def project():
    def ground(name, x, friction):
        layer = pk.Layer(thickness=9, unit_weight=18, su=40, shaft_friction=friction)
        return pk.Profile(name, [layer], 20, x=x, y=0)

    return pk.Project(
        profiles=[
            ground("W1", 0, 15),
            ground("W2", 100, 16),
            ground("F1", 200, 60),
            ground("F2", 300, 61),
        ],
        piles=[pk.Pile("post", "IPE160"), pk.Pile("big", "HEA240")],
        loads=[pk.LoadCase("u", axial=-15), pk.LoadCase("s", axial=-10, limit_state="sls")],
        layout=pk.Layout(
            ["W", "F", "B"], x=[50, 250, 40], y=[0, 0, 0], types=["post", "post", "big"]
        ),
    )


def test_a_proof_test_counts_for_its_post_s_own_design(project):
    plan = pk.plan_tests(project)
    weak, firm = (each.zone for each in plan.subjects if each.pile.name == "post")
    stated = replace(PROOF, pile="post", zone=weak)
    moved = judged(plan, replace(stated, post="f")).test
    assert (moved.zone, moved.post, moved.warnings[0].code) == (firm, "F", "test-zone-changed")
    assert judged(plan, replace(stated, post="X")).test.warnings[0].code == "test-post-unknown"
    with pytest.raises(pk.InputError, match="of type big"):
        judged(plan, replace(stated, post="B"))


def test_a_post_that_failed_its_proof_test_is_not_accepted_as_built(project):
    failed = replace(PROOF, pile="post", post="F", displacement=[0, 0.01, 0.02, 0.02, 0.015])
    schedule = pk.design_project(project).site.to_frame()
    records = pk.DrivenPosts(schedule.pile, schedule.embedment_m)
    found = pk.judge_posts(replace(project, results=[failed]), records).to_frame()
    assert found.causes.tolist() == ["", "load_test", ""]


@pytest.mark.parametrize("bare", [False, True], ids=["designed", "typed"])
def test_a_fixed_head_is_tested_at_its_own_height(planned, bare):
    loads = '[loads]\ncases = [{ name = "u", shear = 5, height = 1.5 }]'
    plan = planned(pile='head = "fixed"', loads=loads, bare=bare)
    (programme,) = (each for each in plan.programmes if each.target)
    assert (programme.height, programme.ed) == (1.5, pytest.approx(5))
    low = pk.LoadTest("H", "lateral", [0, 10, 20], [0, 0.01, 0.03], height=0)
    assert judged(plan, low).height_factor < 0.7


def test_a_gauge_set_back_before_a_reloading_leaves_a_test_incomplete(planned):
    load, moved = [0, 10, 0, 5, 15, 15, 0], [0, 4.5, 4, 1, 7, 7.2, 3]
    test = replace(PROOF, load=load, displacement=[x / 1000 for x in moved])
    assert judged(planned(pile="count = 10"), test).outcome == "incomplete"


def test_a_recorded_embedment_cannot_make_a_post_longer_than_ordered(project):
    piles = [replace(each, free_length=1.5) for each in project.piles]
    design = pk.design_project(replace(project, piles=piles))
    planned = design.site.to_frame().embedment_m[0]
    found = pk.judge_posts(design, pk.DrivenPosts(["W"], [planned], reveal=[2.5])).to_frame()
    assert (found.embedment_m[0], found.status[0]) == (pytest.approx(planned - 1), "failed")
    # With no height in the design, the scheduled length is only the part in the ground.
    found = pk.judge_posts(project, pk.DrivenPosts(["W"], [planned], reveal=[2.5])).to_frame()
    assert found.status[0] == "passed"


def test_a_gauge_at_its_stop_proves_nothing_though_it_comes_back(planned):
    load, moved = [0, 5, 10, 12.5, 15, 15, 7, 0], [0, 1, 4, 7, 7, 7, 6, 4]
    test = replace(PROOF, load=load, displacement=[x / 1000 for x in moved])
    assert judged(planned(pile="count = 10"), test).outcome == "incomplete"
