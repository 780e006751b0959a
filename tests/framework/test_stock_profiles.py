"""A plugin's profile is read once for a registry, and again when that or a file changes."""

from support import case, plugin, registry_with, result
from tiebar.plugin import Parameter, ResistanceModel

LOADS = {"M": 100}


def f_cd(registry, **keys):
    found = result(case(None, LOADS, code="office", checks=["bending"], **keys), registry)
    return found.checks["bending"].values["f_cd"]


def test_an_edited_profile_and_a_further_plugin_are_seen(tmp_path):
    (path := tmp_path / "office.toml").write_text('extends = "en1992"\nparameters.gamma_c = 2')
    registry = registry_with(code_profiles=[path])
    assert [f_cd(registry, parameters={"gamma_c": 1}), f_cd(registry)] == [30, 15]
    path.write_text('extends = "en1992"\nparameters.gamma_c = 3')
    assert f_cd(registry) == 10
    own = ResistanceModel(name="own", function=print, parameters=(Parameter("k_own"),))
    registry.add(plugin(resistance_models=[own]), "further")
    assert f_cd(registry, parameters={"k_own": 1}) == 10
