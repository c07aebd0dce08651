"""`sweep validate`."""

from collections import Counter

from sweep.cli.terminal import print_table


def command(*sources: str) -> int:
    """Compute the papers' tables again, and compare them with what is printed.

    Exits 1 on a mismatch. A known misprint is checked against its corrected value.

    Parameters
    ----------
    sources
        Which tables, such as foil. Default: all.
    """
    from sweep.core.names import match_name
    from sweep.models.validation import checks_of, source_names

    verdicts: Counter[str] = Counter()
    for source in [match_name(s, source_names(), "source") for s in sources] or source_names():
        checks = checks_of(source)
        verdicts.update(check.verdict for check in checks)
        for table in dict.fromkeys(check.table for check in checks):
            rows = [
                (c.entry, float(c.printed), float(c.computed), c.verdict, c.note)
                for c in checks
                if c.table == table
            ]
            print_table(("entry", "printed", "computed", "verdict", ""), rows, f"{source}: {table}")
            print()
    print(", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common()))
    return 1 if verdicts["MISMATCH"] else 0
