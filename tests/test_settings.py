import re
import tomllib
from pathlib import Path

import pytest

import popaudit
from popaudit.audit.checks import CHECKS
from popaudit.settings import Settings, limits_of, load_settings
from popaudit.settings_template import settings_template
from tests.support import one

FROZEN = Path(__file__).with_name("frozen")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("windw = 5", "there is no setting windw. Did you mean window?"),
        ("[cohorts]\nmother = [20, 40]", "cohorts.mother. Did you mean mothers?"),
        ("[checks.discontinuty]", "there is no check discontinuty. Did you mean discontinuity?"),
        ("[checks.discontinuity]\neror = 3", "checks.discontinuity.eror. Did you mean error?"),
        (
            "[checks.discontinuity]\nerror = -3",
            "checks.discontinuity.error: Input should be greater",
        ),
        ("window = 4", "window: must be odd"),
        ("gate = 'lax'", "'strict', 'standard' or 'off'"),
        ("format_version = 2", "a later popaudit"),
        ("[[waivers]]\ncheck = 'holes'\ngeo = 'XA'", "waivers[1].reason: Field required"),
        ("[[waivers]]\ncheck = 'holes'\ngeo = 'XA'\nreason = ' '", "waivers[1].reason"),
        ("[[waivers]]\ncheck = 'holes'\ngeo = 'XA'\nreson = 'x'", "Did you mean reason?"),
        ("[[waivers]]\ncheck = 'hole'\ngeo = 'XA'\nreason = 'x'", "Did you mean holes?"),
        ("window = ", "not valid TOML"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_its_remedy(tmp_path, text, message):
    path = tmp_path / "popaudit.toml"
    path.write_text(text)
    with pytest.raises(popaudit.SettingsError, match=rf"popaudit\.toml: .*{re.escape(message)}"):
        popaudit.check(config=path)


def test_an_argument_comes_before_the_file(tmp_path):
    path = tmp_path / "popaudit.toml"
    path.write_text("window = 3\ngate = 'off'", encoding="utf-8-sig")
    settings = load_settings(path, window=5, gate=None)
    assert (settings.window, settings.gate) == (5, "off")


def test_the_template_shows_the_defaults():
    defaults, examples = settings_template().split("# Accept a finding")
    settings = load_settings(tomllib.loads(re.sub(r"(?m)^# (\w+ = )", r"\1", defaults)))
    assert settings.model_copy(update={"checks": {}}) == Settings()
    checks = list(CHECKS.values())
    assert limits_of(settings, checks, "") == limits_of(Settings(), checks, "")

    lines = re.findall(r"(?m)^# (\[\[.*|\w+ = .*)", examples)
    assert load_settings(tomllib.loads("\n".join(lines))).waivers[0].geo == ("XC",)


def test_a_file_of_format_1_still_opens_whole(example_inputs):
    path = FROZEN / "settings_format_1.toml"
    package = popaudit.run(example_inputs, config=path)
    written, recorded = tomllib.loads(path.read_text()), package.descriptor["popaudit"]["settings"]
    for name in ("window", "as_published", "open_age", "gate", "cohorts", "package"):
        assert recorded[name] == written[name]
    assert recorded["checks"]["discontinuity"]["error"] == 9
    assert one(package.findings, id="BRK-XC-1991")["waiver"] == written["waivers"][0]["reason"]
    assert "PAIR" in set(package.cohort_replacement["geo"])


def test_the_recorded_settings_can_be_used_again(example_package):
    recorded = example_package.descriptor["popaudit"]["settings"]
    assert load_settings(recorded).model_copy(update={"checks": {}}) == Settings()
