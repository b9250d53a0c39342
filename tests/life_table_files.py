"""One Gompertz law for each sex, written out as publishers lay their life tables out."""

import numpy as np

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.population.life_table.reader import read_life_table
from qast_core.inputs.source import Upload
from qast_core.records.stored import Blob

AGES = np.arange(101)
H = {"female": 2e-5 * np.exp(0.095 * AGES), "male": 4e-5 * np.exp(0.092 * AGES)}
Q = {sex: 1 - np.exp(-hazard) for sex, hazard in H.items()}
L = {sex: 1e5 * np.exp(hazard - np.cumsum(hazard)) for sex, hazard in H.items()}
F, M = Q["female"], Q["male"]
STARTS = [0, 1, *range(5, 101, 5)]


def read(*texts, name="t.csv", **options):
    files = [Upload(name=name, blob=Blob(t if isinstance(t, bytes) else t.encode())) for t in texts]
    return read_life_table([(file, ReadOptions.of(**options)) for file in files]).record


def lines(header, row, ages=AGES):
    return header + "\n" + "".join(f"{row(age)}\n" for age in ages)


def long(header, row):
    return header + "\n" + "".join(f"{row(sex, age)}\n" for sex in H for age in AGES)


def assert_is_the_law(table, sexes=("female", "male"), ages=slice(0, 100), rtol=1e-6):
    for sex in sexes:
        np.testing.assert_allclose(table.hazard[int(sex == "male"), -1, ages], H[sex][ages], rtol=rtol)


PLAIN = long("year,sex,age,qx", lambda s, a: f"2010,{s},{a},{Q[s][a]}")
LAYOUTS = {
    "plain": PLAIN,
    "rates": long(
        "Year;Gender;Age;Death rate", lambda s, a: f"2010;{s[0].upper()};{a};{H[s][a]}".replace(".", ",")
    ),
    "survivors": long("year,sex,x,l(x)", lambda s, a: f"2010,{s},{a:03},{L[s][a]}"),
    "survival": long("_year,sex,_age,prob", lambda s, a: f"2010,{1 + (s == 'female')},{a},{1 - Q[s][a]}"),
    "coded 0 and 1": long("year,sex,age,qx", lambda s, a: f"2010,{int(s == 'female')},{a},{Q[s][a]}"),
    "per 1,000": long("year,sex,age,qx", lambda s, a: f"2010,{s},{a},{1000 * Q[s][a]}"),
    "per 100,000": long("year,sex,age,mx", lambda s, a: f"2010,{s},{a},{1e5 * H[s][a]}"),
    "percent": long("year,sex,age,qx (%)", lambda s, a: f"2010,{s},{a},{100 * Q[s][a]}"),
    "percent signs": long("year,sex,age,qx", lambda s, a: f"2010,{s},{a},{100 * Q[s][a]:.10f}%"),
    "1000qx": long("year,sex,age,1000qx", lambda s, a: f"2010,{s},{a},{1000 * Q[s][a]}"),
    "sex in the header": lines("year,age,qx_male,qx_female", lambda a: f"2010,{a},{M[a]},{F[a]}"),
    "sex as a letter": lines("year,age,qx_m,qx_f", lambda a: f"2010,{a},{M[a]},{F[a]}"),
    "sex in words": lines(
        "Age,Male death probability 2010,Female death probability 2010", lambda a: f"{a},{M[a]},{F[a]}"
    ),
    "measure in the title": lines(
        "Death rates\n\n Year  Age  Female  Male", lambda a: f" 2010  {a}  {H['female'][a]}  {H['male'][a]}"
    ),
    "sex above": lines(
        "Life table 2010\nMales,,,,Females,,\nage,qx,lx,,age,qx,lx",
        lambda a: f"{a},{M[a]},{L['male'][a]},,{a},{F[a]},{L['female'][a]}",
    ),
    "age above": lines(
        "Period life table 2010\nExact age,Male,,Female,\n"
        ",Death probability,Number of lives,Death probability,Number of lives",
        lambda a: f"{a},{M[a]},{L['male'][a]},{F[a]},{L['female'][a]}",
    ),
    "sex below": lines(
        "2010\nAge,qx,,lx,\n,Men,Women,Men,Women",
        lambda a: f"{a},{M[a]},{F[a]},{L['male'][a]},{L['female'][a]}",
    ),
    "years across": long(
        "Probability of dying\nsex,age,2009,2010", lambda s, a: f"{s},{a},{Q[s][a] * 1.01},{Q[s][a]}"
    ),
    "ages across": "Probabilities of death\nYear,Sex,"
    + ",".join(map(str, AGES))
    + "\n"
    + "".join(f"2010,{s}," + ",".join(map(str, Q[s])) + "\n" for s in Q),
    "sections": "Life table 2010\nage,qx\n"
    + lines("Males,", lambda a: f"{a},{M[a]}")
    + lines("Females,", lambda a: f"{a},{F[a]}"),
    "merged cells": long(
        "year,sex,age,qx", lambda s, a: f"{'' if a else 2010},{'' if a else s},{a},{Q[s][a]}"
    ),
    "measure in a column": long(
        "indic_de,sex,age,geo,TIME_PERIOD,OBS_VALUE",
        lambda s, a: (
            f"PROBDEATH,{s[0].upper()},{f'Y{a}' if a else 'Y_LT1'},DK,2010,{Q[s][a]}\n"
            f"SURVIVORS,{s[0].upper()},{f'Y{a}' if a else 'Y_LT1'},DK,2010,{L[s][a]}"
        ),
    ),
    "a period": long(
        "REF_DATE,Sex,Age group,Element,VALUE",
        lambda s, a: f"2009/2011,{s}s,{a} years,Death probability between age x and x+1 (qx),{Q[s][a]}",
    ),
    "chinese": long(
        "民國99年簡易生命表\n性別,年齡,死亡機率,定常人口",
        lambda s, a: f"{'男性' if s == 'male' else '女性'},{a}歲,{Q[s][a]},1",
    ),
    "capitals": long("YEAR,SEX,AGE,QX,LX,LX", lambda s, a: f"2010,{s.upper()},{a},{Q[s][a]},{L[s][a]},1"),
    "person-years first": long("year,sex,age,Lx,lx", lambda s, a: f"2010,{s},{a},{101 - a},{L[s][a]}"),
    "upside down": lines(
        "year,age,male qx,female qx", lambda a: f"2010,{a}-{a + 1},{M[a]},{F[a]}", AGES[::-1]
    ),
}
