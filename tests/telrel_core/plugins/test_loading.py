import subprocess
import sys

from telrel_core.plugins.loading import installed_plugins
from telrel_core.plugins.registry import load_plugins

CONFIG = "data: {log: log.csv}\nsteps: {s: {use: %s}}\n"


def test_each_built_in_method_and_transform_is_announced_by_its_plugin():
    registry = load_plugins()
    announced = {plugin.name: plugin.offers for plugin in installed_plugins()}
    for name, provided in (registry.methods | registry.transforms).items():
        assert name in announced[provided.plugin]


def test_a_run_imports_only_the_plugins_that_its_config_uses(project):
    project.write("c.yaml", CONFIG % "outage_index")
    program = "import sys, telrel_core; print(*telrel_core.run('c.yaml').versions, *sys.modules)"
    words = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert (words.count("telrel_outages"), words.count("telrel_spares")) == (2, 1)
    assert not {"scipy.stats", "statsmodels", "matplotlib", "weasyprint"} & set(words)


def test_a_misspelt_method_is_matched_among_plugins_that_were_not_needed(project):
    assert '"cable_pairs"' in project.refusal(CONFIG % "cable_pair")


def test_a_name_that_a_waiting_plugin_offers_is_still_a_clash(project):
    rival = project.write("rival.py", project.toy.read_text().replace('"price"', '"spares"'))
    project.write("c.yaml", CONFIG % "total")
    result = project.telrel("run", "c.yaml", "--plugin", rival, toy=False)
    assert (result.exit_code, 'both provide "spares"' in result.output) == (2, True)
