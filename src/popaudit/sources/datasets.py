"""The Eurostat data sets that popaudit uses, and how to know one by its code."""

import re

TABLE_OF = {
    code: table
    for table, codes in {
        "population": "demo_pjan demo_pjangroup demo_pjanbroad demo_r_d2jan demo_r_pjangroup "
        "demo_r_pjangrp3 demo_r_pjanaggr3 migr_pop1ctz migr_pop3ctb tps00001",
        "deaths": "demo_magec demo_r_magec demo_r_magec3 demo_r_deaths",
        "births": "demo_fasec demo_fordagec demo_r_fagec demo_r_fagec3 demo_r_births",
        "fertility": "demo_frate demo_r_frate2",
        "balance": "demo_gind demo_r_gind3",
        "life_table": "demo_mlifetable demo_r_mlife",
        "life_expectancy": "demo_mlexpec demo_r_mlifexp",
        "immigration": "migr_imm8 migr_imm1ctz migr_imm3ctb tps00176",
        "emigration": "migr_emi2 migr_emi1ctz migr_emi4ctb tps00177",
        "immigration_by_origin": "migr_imm5prv",
        "emigration_by_destination": "migr_emi3nxt",
    }.items()
    for code in codes.split()
}

_KNOWN = re.compile(rf"(?<![a-z])({'|'.join(TABLE_OF)})(?![a-z0-9])")
# The names that Eurostat gives to its downloads, whatever the data set.
_DOWNLOAD = re.compile(
    r"(?:estat_(?=[a-z]+_[a-z])|(?=t[a-z]{2}\d{5}|(?:demo|migr)_\w+?(?:__custom|_tabular)))"
    r"([a-z0-9_]+?)(?:__custom|_(?:tabular|linear|page|filtered|defaultview|en)(?![a-z])|[^\w]|$)"
)


def dataset_in_name(file_name: str) -> str:
    """The code of the data set that a file is named after, or ""."""
    name = file_name.rpartition("/")[2].lower()
    match = _KNOWN.search(name) or _DOWNLOAD.match(name)
    return match[1] if match else ""


def bare_code(identifier: str) -> str:
    """``demo_pjan`` from ``ESTAT:DEMO_PJAN$DEFAULTVIEW(1.0)`` or ``demo_pjan__custom_123``."""
    return re.split(r"[($]|__custom", identifier.lower().rpartition(":")[2])[0].strip()
