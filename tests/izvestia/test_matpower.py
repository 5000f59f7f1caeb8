import re

import numpy as np
import pytest

from izvestia.errors import InputError
from izvestia.matpower import public_case, read_case

CLEAN = """function mpc = two
% Réseau d'essai
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
	10	3	0	0	0	0	1	1	0	220	1	1.1	0.9;
	7	1	50.5	-20	0	0	1	1	0	220	1	1.1	0.9;
];
mpc.gen = [
	10	0	0	Inf	-Inf	1.02	100	1	200	0;
];
mpc.branch = [
	10	7	0.01	0.1	0	0	0	0	0	0	1;
];
"""
TABLES = [
    100,
    [[10, 3, 0, 0, 0, 0, 1, 1, 0, 220, 1, 1.1, 0.9], [7, 1, 50.5, -20, 0, 0, 1, 1, 0, 220, 1, 1.1, 0.9]],
    [[10, 0, 0, np.inf, -np.inf, 1.02, 100, 1, 200, 0]],
    [[10, 7, 0.01, 0.1, 0, 0, 0, 0, 0, 0, 1]],
]


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "two.m"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_case("case", path)

    return read


SAME = {
    "clean": CLEAN,
    "commas": re.sub(r"(?<=\w)\t", ",", CLEAN),
    "commas and spaces": re.sub(r"(?<=\w)\t", " , ", CLEAN),
    "rows ended by lines": CLEAN.replace(";", ""),
    "rows on one line": CLEAN.replace(";\n\t", "; "),
    "continued": CLEAN.replace("\t220", " ... it's [base kV; 5\n% aside\n 220").replace("= [", "= ...\n["),
    "continued after a digit": CLEAN.replace("\t-20", "...\n-20"),
    "comments": CLEAN.replace("0.9;", "0.9; % it's 1 2 3 ]; ...\n%\t8\t1\t0\n# 9"),
    "block comment": CLEAN + "%{\n%{\n%}\nmpc.bus(1, 3) = 5;\n%}\n",
    "strings": CLEAN + "mpc.bus_name = {\n'50% ]; it''s';\n\"mpc.bus = [\";\n};\nmpc.note = 'a...';\n",
    "extra fields": CLEAN
    + "mpc.gencost = [2 0 0 3]';\nmpc.gencost(:, 1) = 1;\nmpc.reserves.zones = [1 1];\n",
    "tables read by code": CLEAN
    + "define_constants;\n[A, B] = idx_bus;\nx(mpc.bus(1)) = mpc.bus(1, 10) * 1e3;\n",
    "spellings": CLEAN.replace("50.5", "+5.05D1").replace("0.01", ".1e-1").replace("Inf", "inf"),
    "products": CLEAN.replace("= 100", "= 300 / 3").replace("220", "440/sqrt(4)"),
    "another name": CLEAN.replace("mpc", "grid"),
    "script": "clear; clc\nmpc = struct();\n" + CLEAN.partition("\n")[2],
    "version 1": CLEAN.replace("mpc =", "[baseMVA, bus, gen, branch] =").replace("mpc.", "") + "return;\n",
    "local function": CLEAN + "end\nfunction mpc = other\nmpc.bus = [];\n",
    "coloured": CLEAN.replace("50.5", "\x1b[1;31m50.5\x1b[0m"),
    "pasted": CLEAN.replace("-20", "−20").replace("\t", "\xa0"),
    **{f"ends {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n")},
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "cp1251": CLEAN.replace("Réseau", "Сеть… 1 2").encode("cp1251"),
    "padded to a disk sector": CLEAN.encode().ljust(512, b"\0"),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_every_way_of_writing_reads_the_same(read, content):
    case = read(content)
    assert [np.asarray(table).tolist() for table in case.tables] == TABLES
    assert case.numbers.tolist() == [10, 7]
    assert not case.notes


def test_extra_columns_are_kept(read):
    assert read(CLEAN.replace("0.9;", "0.9 NaN 4;")).bus.shape == (2, 15)


REFUSED = [
    (
        CLEAN + "mpc.branch(:, [3 4]) = mpc.branch(:, [3 4]) / 1.6;",
        "line 15: the file changes mpc.branch by code",
    ),
    (CLEAN + "x = 1; mpc.bus(mpc.bus(:, 2) == 1, 3) = 0;", "line 15: the file changes mpc.bus by code"),
    (CLEAN + "x = y'; mpc.gen(2) = 5; z = y';", "changes mpc.gen by code"),
    (CLEAN + "mpc.bus = mpc.bus(1, :);", "changes mpc.bus by code"),
    (CLEAN + "mpc.baseMVA *= 2;", "changes mpc.baseMVA by code"),
    (CLEAN + "mpc = scale_load(2, mpc);", "changes mpc by code"),
    (CLEAN + "mpc.('bus')(1, 3) = 2;", "changes mpc by code"),
    (CLEAN + "[mpc.bus, x] = deal(1, 2);", "changes mpc.bus by code"),
    (SAME["version 1"].replace("return", "bus(2, 3) = 1"), "changes bus by code"),
    (CLEAN + "convert_units", "'convert_units' is code that could change"),
    (CLEAN + "eval('mpc.bus(1) = 2')", "is code that could change"),
    (CLEAN.replace("mpc.gen", "if x == 1\nmpc.gen"), "line 9: 'if x == 1' is code"),
    (CLEAN + "for k = 1:2\nend", "is code"),
    (CLEAN.replace("];\nmpc.gen", "] / 1000;\nmpc.gen"), "line 5: mpc.bus is computed by code"),
    (CLEAN.replace("= 100", "= base"), "mpc.baseMVA is computed by code"),
    (CLEAN.replace("= 100", "= [1 2]"), "must be one number"),
    (CLEAN.replace("50.5", "load"), "line 7: mpc.bus holds 'load'"),
    (CLEAN.replace("-20", "- 20"), "holds '-'"),
    (CLEAN.replace("50.5\t", "50.5,,"), "line 7: mpc.bus has an empty cell"),
    (CLEAN.replace("50.5\t", "...\n"), "line 7: row 2 of mpc.bus has 12 numbers, but its first row has 13"),
    (CLEAN.replace("0.01\t0.1", "0,01\t0,1"), "decimal commas"),
    (CLEAN.replace("\t0\t1;", ";"), "mpc.branch has 9 columns, but the format has at least 11"),
    (re.sub(r".*Inf.*", "", CLEAN), "mpc.gen is empty"),
    (CLEAN.replace("mpc.gen", "mpc.gens"), "does not define mpc.gen"),
    (CLEAN[:-4], "line 12: [ is never closed"),
    (CLEAN + "]", "line 15: ] closes nothing"),
    ("bus,load\n1,2\n", "not a MATPOWER case"),
    (b"MATLAB 5.0 MAT-file" + bytes(range(200)), "not a text file"),
    ("", "it is empty"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_a_refusal_is_one_line_with_the_cause(read, content, message):
    with pytest.raises(InputError, match=rf"\Acase: two\.m: .*{re.escape(message)}.*\Z"):
        read(content)


def test_notes(read):
    second = "Inf\t1.02\t100\t1\t200\t0; 10 0 0 0 0 1.03 100 1 0 0;"
    text = re.sub(r"Inf\t1.02.*", second, CLEAN).replace("7\t1\t", "7\t4\t") + "mpc.dcline = [10 7 1];"
    isolated, set_points, direct = read(text).notes
    assert "Isolated" in isolated
    assert "bus 10" in set_points
    assert "DC lines" in direct


@pytest.mark.parametrize(("buses", "branches"), [(14, 20), (30, 41), (118, 186), (1354, 1991)])
def test_public_cases(buses, branches):
    case = read_case("case", None, buses)
    assert (case.base_mva, len(case.bus), len(case.branch)) == (100, buses, branches)


def test_unknown_cases():
    with pytest.raises(ValueError, match="not 15"):
        public_case(15)
    with pytest.raises(InputError, match="no file"):
        read_case("case", "absent.m")
