import json

import pytest


def test_list_names_each_quantity_and_its_arguments(spectaq):
    assert "before_time_variance" in spectaq("list").stdout
    named = {each["name"]: each["arguments"] for each in json.loads(spectaq("list", "--json").stdout)["quantities"]}
    assert named["H"] == ["tau", "k", "gamma_up", "gamma_down"]


def test_show_gives_the_formula_and_its_steps(spectaq):
    assert "csc" in spectaq("show", "H_theta").stdout
    assert spectaq("show", "eta", "--latex").stdout.startswith(r"\eta = ")
    assert "1. The master equation" in spectaq("show", "H", "--steps").stdout


def test_eval_prints_each_shape_of_json(spectaq):
    def value(*words):
        return json.loads(spectaq("eval", *words, "--digits", 4, "--json").stdout)

    rates = ("gamma_up=1", "γ↓=1")
    assert value("H_theta", "theta=theta_star") == {"name": "H_theta", "value": "1.254"}
    assert value("eta", "k=-pi/2", *rates)["value"] == {"re": "0", "im": "3.142"}
    assert value("H", "tau=1", "k=1", *rates)["value"][1] == [
        {"re": "0.3679", "im": "0"},
        {"re": "0.3679", "im": "-0.3679"},
    ]
    assert value("theta_star", "--enclosure")["enclosure"] == ["1.50053", "1.50056"]


def test_check_sets_the_exit_status(spectaq):
    assert spectaq("check", "eta", "-2*I*k + gamma_down - gamma_up").stdout.startswith("proved")
    assert json.loads(spectaq("check", "eta", "eta + 1e-25", "--json", status=1).stdout)["verdict"] == "differs"


def test_verify_prints_json_for_the_claims_named(spectaq):
    (claim,) = json.loads(spectaq("verify", "47", "--json").stdout)["claims"]
    assert (claim["sources"], claim["verdict"]) == (["Eq. 47"], "proved")
    assert all(isinstance(claim[key], str) and claim[key] for key in ("id", "title", "evidence", "printed", "derived"))


def test_verify_fails_when_a_claim_is_undecided(spectaq):
    assert "Verdict      undecided" in spectaq("verify", "77", "--time-limit", "0.01", status=1).stdout


def test_output_survives_a_terminal_without_unicode(spectaq):
    assert "H_theta" in spectaq("list", env={"PYTHONIOENCODING": "ascii"}).stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["eval", "H_theta", "theta=pi"], "pole"),
        (["eval", "H_theta", "1.2"], "name=value"),
        (["eval", "H_theta", "theta=1", "theta=2"], "twice"),
        (["eval", "theta_star", "--digits", "0"], "digits = 0"),
        (["show", "H_thta"], "did you mean 'H_theta'"),
        (["check", "H", "1"], "--element"),
        (["verify", "999"], "Eq. 999"),
        (["tables", "--out", "/dev/null/tables"], "cannot make the folder"),
    ],
)
def test_bad_input_gives_one_message(spectaq, words, message):
    done = spectaq(*words, status=2)
    assert done.stdout == ""
    assert len(done.stderr.splitlines()) == 1
    assert message in done.stderr
