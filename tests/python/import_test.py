"""affray import, with its models read back by the program."""
import json
import math
import unittest
from pathlib import Path

import numpy as np
import yaml
from numpy.testing import assert_allclose

from support import PUBLIC_DATA, InFolder, command, needs_public_data, program

CONFIG = """tardis_config_version: v1.0
supernova: {luminosity_requested: 9 log_lsun, time_explosion: 240 h}
atom_data: atoms.h5
plasma: {ionization: nebular, line_interaction_type: macroatom, link_t_rad_t_electron: 0.8, initial_t_inner: 9 kK}
spectrum: {start: 300 nm, stop: 9000 angstrom, num: 50}
"""
UNIFORM = "{type: uniform, Si: 0.75, Ni56: 0.25}"
CSVY = """---
model_density_time_0: 5 d
model_isotope_time_0: 0 d
datatype: {fields: [{name: density, unit: g/cm^3}, {name: velocity, unit: cm/s}, {name: Si}]}
%s
---
density,velocity,Si
1,1e9,1
8e-13,1.5e9,1
8e-14,2e9,1
"""


def specific(density, abundances=UNIFORM):
    return ("model:\n  structure: {type: specific, velocity: {start: 1e4 km/s, stop: 2e9 cm/s, num: 2},\n"
            f"    density: {density}}}\n  abundances: {abundances}\n")


def mass_at_10_days(edges, densities):
    return 4 * math.pi / 3 * np.dot(np.diff((np.array(edges) * 1e5 * 864000.0)**3), densities) / 1.989e33


class Import(InFolder):
    def imported(self, text, *options):
        Path("c.yml").write_text(text)
        status, messages = command("import", "c.yml", "-o", "m.yaml", *options)
        self.assertEqual(status, 0, messages)
        return yaml.safe_load(Path("m.yaml").read_text()), messages

    def summary(self, model):
        keys = self.imported(CONFIG + model)[0]["model"]
        settings = [f"--set={key}={value}" for key, value in keys.items() if key not in ("plugin", "path")]
        return json.loads(program("model", keys["path"], "--json", "--quiet", *settings))

    def test_the_physics_is_carried_over_and_the_manifest_is_valid(self):
        manifest, _ = self.imported(CONFIG + specific("{type: branch85_w7}"))
        self.assertEqual(manifest["source"], {"plugin": "source_photosphere", "luminosity": "3.846e+42 erg/s",
                                              "electron_temperature_ratio": 0.8, "initial_temperature": "9000 K"})
        self.assertEqual(manifest["opacity"],
                         [{"plugin": "opacity_nlte", "atomic_data": "kurucz", "ionisation": "nebular"}])
        self.assertIs(manifest["model"]["normalise"], True)
        self.assertEqual(manifest["wavelengths"], {"min": "3000 A", "max": "9000 A", "count": 50})
        self.assertIn(b"is valid", program("check", "m.yaml", "--quiet", "--set", "opacity.0.atomic_data=null"))

    def test_density_laws_hold_at_the_middle_of_each_shell(self):
        middles = np.array([12500.0, 17500.0])
        for law, densities in [
                ("{type: branch85_w7}", 3e29 * middles**-7 * 0.0000231481**3),
                ("{type: uniform, value: 1e-10 kg/m^3}", [1e-13, 1e-13]),
                ("{type: exponential, rho_0: 1e-9 g/cm^3, v_0: 3000 km/s, time_0: 5 d}",
                 1e-9 * np.exp(-middles / 3000) / 8),
                ("{type: power_law, rho_0: 1e-13 g/cm^3, v_0: 1e4 km/s, exponent: -5}", 1e-13 * (middles / 1e4)**-5)]:
            found = self.summary(specific(law))
            assert_allclose(found["mass_msun"], mass_at_10_days([10000, 15000, 20000], densities), rtol=1e-5)
            assert_allclose(found["ni56_msun"], found["mass_msun"] / 4, rtol=1e-5)

    def test_isotopes_decay_only_from_a_stated_time(self):
        for keys, time in [("", "10 d"), (", model_isotope_time_0: nan s", "10 d"),
                           (", model_isotope_time_0: 0 s", "0 d")]:
            manifest, messages = self.imported(CONFIG + specific("{type: branch85_w7}", UNIFORM[:-1] + keys + "}"))
            self.assertEqual(manifest["model"]["composition_time"], time)
            self.assertEqual("is not set" in messages, time != "0 d")

    def test_files_are_cut_at_their_boundaries(self):
        Path("d.dat").write_text("5 day\n# index velocity density\n0 10000 1\n1 15000 8e-13\n2 20000 8e-14\n")
        Path("a.dat").write_text("0 1 0\n1 1 0\n2 0 1\n")
        for cuts, edges in [("v_inner_boundary: 9000 km/s", [10000, 15000, 20000]),
                            ("v_inner_boundary: 12000 km/s\nv_outer_boundary: 18000 km/s", [12000, 15000, 18000])]:
            Path("s.csvy").write_text(CSVY % cuts)
            structure = ("model:\n  structure: {type: file, filetype: simple_ascii, filename: d.dat, "
                         + cuts.replace("\n", ", ") + "}\n  abundances: ")
            for model in ("csvy_model: s.csvy", structure + UNIFORM,
                          structure + "{type: file, filetype: simple_ascii, filename: a.dat}"):
                assert_allclose(self.summary(model)["mass_msun"], mass_at_10_days(edges, [1e-13, 1e-14]), rtol=1e-5)
                self.assertEqual("v_inner: model" in Path("m.yaml").read_text(), edges[0] == 10000)

    def test_a_csvy_law_without_a_time_holds_at_the_epoch(self):
        Path("s.csvy").write_text(CSVY % "density: {type: uniform, value: 1e-13 g/cm^3}")
        self.assertEqual(self.imported(CONFIG + "csvy_model: s.csvy")[0]["edits"], [{"scale_mass": 8}])

    @needs_public_data
    def test_published_models_begin_where_they_do_in_tardis(self):
        def files(kind, densities, abundances):
            return (f"model:\n  structure: {{type: file, filetype: {kind}, filename: {PUBLIC_DATA / densities}}}\n"
                    f"  abundances: {{type: file, filetype: {kind}, filename: {PUBLIC_DATA / abundances}}}\n")
        cmfgen = files("cmfgen_model", *2 * ["tardis_ascii/cmfgen_model.csv"])
        assert_allclose(self.summary(cmfgen)["mass_msun"], 0.0092169, rtol=1e-4)
        artis = files("artis", "artis/1d_tardis_example/model.txt", "artis/1d_tardis_example/abundances.txt")
        first_shell = 4 * math.pi / 3 * (1259.375e5 * 0.00114661 * 86400)**3 * 10**-5.449497e-05 / 1.989e33
        assert_allclose(self.summary(artis)["mass_msun"], 1.0618 - first_shell, rtol=1e-4)

    def test_nothing_is_left_out_in_silence(self):
        text = CONFIG.replace("link_t_rad_t_electron", "disable_line_scattering: yes, link_t_rad_t_electon")
        _, messages = self.imported(text + "montecarlo: {seed: 1, novel: 2}\n" + specific("{type: branch85_w7}"))
        for said in ("c.yml:3: atom_data", "plasma.line_interaction_type: no counterpart", "montecarlo.seed",
                     "plasma.disable_line_scattering", "c.yml:6: montecarlo.novel: is left out",
                     "did you mean plasma.link_t_rad_t_electron"):
            self.assertIn(said, messages)
            self.assertIn(said, Path("m.yaml").read_text().replace("\n#  ", ""))

    def test_refusals_leave_every_file_as_it_was(self):
        good = CONFIG + specific("{type: branch85_w7}")
        Path("s.csvy").write_text(CSVY % "")
        Path("mine.abundances.dat").write_text("precious")
        for text, output, cause in [
                (good, "c.yml", "c.yml: is an input"),
                (CONFIG + "csvy_model: s.csvy", "./s.csvy", "s.csvy: is an input"),
                (good, "mine.yaml", "mine.abundances.dat: is in the way"),
                (good, ".", "no file that may be replaced"),
                (good, "absent/new.yaml", "cannot be written"),
                (CONFIG + "csvy_model: gone.csvy", "new.yaml", "c.yml:6: csvy_model: cannot find"),
                (good.replace("240 h", "240"), "new.yaml", "c.yml:2: supernova.time_explosion: expected a number with"),
                (good.replace("nebular", "saha"), "new.yaml", "plasma.ionization: found 'saha'"),
                (good.replace("0.75", "60"), "new.yaml", "model.abundances.Si: 60 is out of range"),
                (good + "atom_data: other.h5", "new.yaml", "atom_data: repeated key"),
                (good[:-9], "new.yaml", r"c.yml:\d+: not valid YAML"),
                ("model: {plugin: model_toy_ia}", "new.yaml", "no TARDIS configuration")]:
            Path("c.yml").write_text(text)
            before = {path: path.read_bytes() for path in Path().iterdir()}
            self.assert_refused(f"import c.yml -o {output}", cause)
            self.assertEqual({path: path.read_bytes() for path in Path().iterdir()}, before)


if __name__ == "__main__":
    unittest.main()
